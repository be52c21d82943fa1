import re
import subprocess
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.mark.parametrize(
    "marked",  # "@" is where the name must change
    [
        'scalar |@ = 1; function f(a) = a; scalar b "a" = f(a = @); # a',
        "scalar a = 1; function f(@) = |@; scalar b = f(@ = a);",
        "block b { variable @; } use u = b; variable a; equation e.. u.|@ == a;",
        "set |@ / a /; alias (@, j); parameter p(@) = sum(j, ord(@)); p('a') = 1;",
        'scalar e\u0301 "😀" = 1, |@ = 2;\r\nscalar b "😀" = e\u0301 + @;\r\n',
        "block b { variable x; } boolean Y; disjunction d { when Y { use |@ = b; } "
        "otherwise { use @ = b; } } display @.x;",
    ],
)
async def test_rename(editor, marked):
    changed = await editor.rename(marked.replace("@", "a"), "new")
    assert changed == {"model.isd": marked.replace("|", "").replace("@", "new")}


async def test_prepare_gives_the_name(editor):
    params = types.PrepareRenameParams(**editor.type("scalar dem|and = 1;"))
    found = await editor.client.text_document_prepare_rename_async(params)
    assert (found.placeholder, found.range.start.character) == ("demand", 7)


async def test_a_prefix_gets_an_as(editor):
    changed = await editor.rename('import "std/cost"; scalar a = |cost.annuity(0.1, 5);', "c")
    assert changed == {"model.isd": 'import "std/cost" as c; scalar a = c.annuity(0.1, 5);'}


async def test_rename_reaches_models_that_are_not_open(editor):
    (editor.folder / "lib").mkdir()
    (editor.folder / "lib/units.isd").write_text("scalar bar = 1e5;")
    (editor.folder / "other.isd").write_text('import "./lib/units.isd"; scalar bar = units.bar;')
    assert await editor.rename('import "./lib/units.isd" as u; scalar p = u.|bar;', "atm") == {
        "units.isd": "scalar atm = 1e5;",
        "other.isd": 'import "./lib/units.isd"; scalar bar = units.atm;',
        "model.isd": 'import "./lib/units.isd" as u; scalar p = u.atm;',
    }


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("scalar |a = 1;", "AND", "reserved"),
        ("scalar |a = 1;", "2x", "not a name"),
        ("scalar |a = 1;", "", "not a name"),
        ("scalar |a = 1, b = 2;", "b", "already declared"),
        ("variable x; equation |e.. x >= 0; equation f.. x <= 1;", "f", "already declared"),
        ("scalar |a = 1; function f(b) = a + b;", "b", "would change"),
        ("scalar a = 1; block k { scalar |b = 2; scalar c = a; }", "a", "would change"),
        ("scalar |a = 1, b = 2 * pi;", "pi", "would change"),
        ("scalar a = 1\n  |b = 2;", "set", "would"),
        ("block k { expression |e = 1; }", "_e", "private"),
        ("scalar a = |exp(1);", "b", "not declared"),
        ('import "std/cost"; scalar a = cost.|annuity(0.1, 5);', "b", "standard library"),
        ('external f(a) -> (|b) command "sim";', "c", "simulator"),
        ('set i / a /; parameter |p(i) from "p.csv";', "q", "heading"),
        ('set |i / a /; parameter p(i) from "p.csv" column "p";', "k", "heading"),
        ("scalar |a = 1; scalar b = a +;", "c", "syntax error"),
    ],
)
async def test_refusal(editor, marked, new, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await editor.rename(marked, new)


def expanded(isdc, text):
    """The compiled model, without comments or layout."""
    done = subprocess.run([isdc, "explain", "-"], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return re.sub(r"#.*|\s", "", done.stdout)


BLOCKS = """import "std/cost";
set s / a, b /;
alias (s, ss);
scalar W = 2, eta = 0.5;
variable q(s) in [1, 9], total in [0, 1000];
boolean Y;
function loss(W, eta = 0.9) = W * (1 - eta);
block pump(q, eta = 0.7) {
    variable W in [0, 99];
    equation work.. W == q + loss(W = q, eta = eta);
}
block meter(unit) { expression W = 3 * unit.W; }
use stage(s) = pump(q(s), eta = eta), spare = pump(W), reading = meter(spare);
disjunction size {
    when Y { use extra = pump(1); total >= extra.W; }
    otherwise { use extra = pump(2); total >= extra.W + reading.W; }
}
solve best minimizing total + cost.annuity(0.1, years = 5) * sum(ss, stage(ss).W);
display extra.W;
"""


@pytest.mark.parametrize("example", ["eight_process", "job_shop", "heat_exchangers", "blocks"])
async def test_no_rename_changes_the_compiled_model(editor, example):
    text = BLOCKS if example == "blocks" else (EXAMPLES / f"{example}.isd").read_text()
    before = expanded(editor.isdc, text)
    editor.type(text)
    document = types.TextDocumentIdentifier(editor.uri("model.isd"))
    code = re.sub(r"#.*|\"[^\"\n]*\"|'[^'\n]*'", lambda found: " " * len(found[0]), text)
    done, renamed = set(), 0
    for line, content in enumerate(code.split("\n")):
        for word in re.finditer(r"\b[^\W\d]\w*", content):
            if (line, word.start()) in done:
                continue
            params = types.RenameParams(
                text_document=document,
                position=types.Position(line, word.start()),
                new_name=word[0] + "Zq",
            )
            try:
                edits = (await editor.changes(params))[document.uri]
            except JsonRpcException as refusal:
                if not re.search("no name here|not declared|standard library", str(refusal)):
                    raise
                continue
            done |= {(e.range.start.line, e.range.start.character) for e in edits}
            after = expanded(editor.isdc, editor.edited(document.uri, edits))
            assert after.replace("Zq", "") == before, word[0]
            renamed += 1
    assert renamed >= len(re.findall(r"(?m)^ *(set|parameter|variable|equation|use) ", text)) > 0
