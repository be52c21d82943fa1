"""What the server sends to a client that declares a capability, and to one that does not."""

import asyncio

import pytest
from lsprotocol import converters, types
from pytest_lsp import client_capabilities

pytestmark = pytest.mark.asyncio

MODEL = """set j "the *main* parts" / A_1, B /;
scalar price "$/m**3" = 2;
block pump { variable W(j) "kW"; }
use first = pump;
"""
UNUSED = "scalar spare = 1;\nvariable x in [0, 1];\nsolve minimizing x;"
Kind = types.CompletionItemKind


def declaring(**capabilities):
    return converters.get_converter().structure(capabilities, types.ClientCapabilities)


def columns(span):
    return span.start.character, span.end.character


async def hover(editor, marked):
    params = types.HoverParams(**editor.type(marked))
    found = await editor.client.text_document_hover_async(params)
    return found.contents.kind, found.contents.value


async def completions(editor, marked):
    params = types.CompletionParams(**editor.type(marked))
    return await editor.client.text_document_completion_async(params)


async def test_what_is_offered(bare, editor):
    assert bare.started.capabilities.rename_provider is True
    assert bare.started.capabilities.workspace is None
    assert bare.started.capabilities.position_encoding == "utf-16"
    assert editor.started.capabilities.rename_provider.prepare_provider
    assert editor.started.capabilities.workspace.workspace_folders.change_notifications


@pytest.mark.parametrize("formats", [None, [], ["plaintext"], ["plaintext", "markdown"]])
async def test_hover_in_plain_text(start, formats):
    editor = await start(declaring(textDocument={"hover": {"contentFormat": formats}}))
    for marked, text in {
        "display |price;": "scalar price = 2\n\n$/m**3",
        "display |j;": "set j\n\nthe *main* parts\n\nLabels: A_1, B",
        "display first.|W;": "variable W(j)\n\nkW\n\n- j the *main* parts: A_1, B\n\nIn block pump",
        "scalar a = |sqrt(2);": "sqrt(x)\n\nThe square root",
        "first.W.|up(j) = 1;": ".up\n\nThe upper bound",
    }.items():
        assert await hover(editor, MODEL + marked) == ("plaintext", text)


async def test_hover_in_markdown(editor):
    text = "```isd\nscalar price = 2\n```\n\n\\$/m\\*\\*3"
    assert await hover(editor, MODEL + "display |price;") == ("markdown", text)


@pytest.mark.parametrize(
    ("known", "scalar", "use", "label"),
    [
        (None, Kind.Value, Kind.Class, Kind.Value),
        (list(range(1, 26)), Kind.Constant, Kind.Struct, Kind.EnumMember),
        ([Kind.Value, Kind.EnumMember], Kind.Value, None, Kind.EnumMember),
    ],
)
async def test_completion_kinds(start, known, scalar, use, label):
    completion = {"completionItemKind": {"valueSet": known}}
    editor = await start(declaring(textDocument={"completion": completion}))
    items = await completions(editor, MODEL + "display |")
    items += await completions(editor, MODEL + "display first.W('|")
    kinds = {item.label: item.kind for item in items}
    assert (kinds["price"], kinds["first"], kinds["B"]) == (scalar, use, label)
    assert set(kinds.values()) <= {None, *(known or range(1, 19))}
    for item in items:
        assert item.insert_text_format is item.tags is item.label_details is None
        assert isinstance(item.documentation, str | None)
        assert isinstance(item.text_edit, types.TextEdit)


async def test_causes_are_links_or_else_lines_of_the_message(bare, editor):
    for each in bare, editor:
        each.type("scalar a = 1;\n\nscalar a = 2;")
    (linked,), (worded,) = await editor.diagnostics(), await bare.diagnostics()
    (cause,) = linked.related_information
    assert cause.location.range.start.line == 0
    assert worded.related_information is None
    assert worded.message == f"{linked.message}\nline 1: {cause.message}"


async def test_an_imported_error_names_its_place_without_a_link(bare):
    (bare.folder / "units.isd").write_text("\nscalar a = 1;\nscalar a = 2;")
    bare.type('import "./units.isd";')
    (found,) = await bare.diagnostics()
    assert found.related_information is None
    assert found.message.startswith("in units.isd, line 3: ")
    assert "\nin units.isd, line 2: " in found.message
    assert "it is here" not in found.message


async def test_tags_and_versions_of_diagnostics(start, bare, editor):
    other = await start(
        declaring(textDocument={"publishDiagnostics": {"tagSupport": {"valueSet": [2]}}})
    )
    unnecessary = [types.DiagnosticTag.Unnecessary]
    for each, tags, version in (bare, [], None), (other, [], None), (editor, unnecessary, 1):
        each.type(UNUSED)
        (found,) = await each.diagnostics(until=bool)
        assert (list(found.tags or []), each.published[-1].version) == (tags, version)
    editor.type("scalar a = nope;")
    (found,) = await editor.diagnostics()
    assert not found.tags


async def test_a_definition_is_a_link_or_else_a_location(bare, editor):
    async def definition(each, marked):
        params = types.DefinitionParams(**each.type(marked))
        (found,) = await each.client.text_document_definition_async(params)
        return found

    marked = "scalar price = 2;\ndisplay pr|ice;"
    assert columns((await definition(bare, marked)).range) == (7, 12)
    link = await definition(editor, marked)
    assert columns(link.origin_selection_range) == (8, 13)
    assert columns(link.target_selection_range) == (7, 12)
    assert link.target_range.start.character <= 7
    assert link.target_range.end.character >= 16

    marked = 'import "std/co|st";'
    assert (await definition(bare, marked)).uri.endswith("std/cost.isd")
    assert columns((await definition(editor, marked)).origin_selection_range) == (7, 17)


async def test_a_rename_names_versions_only_if_asked(bare, editor):
    async def rename(each):
        each.type("")
        at = each.type('import "./units.isd" as u; scalar p = u.|bar;')
        return await each.client.text_document_rename_async(
            types.RenameParams(new_name="atm", **at)
        )

    (bare.folder / "units.isd").write_text("scalar bar = 1e5;")
    model, units = bare.uri("model.isd"), bare.uri("units.isd")
    plain, versioned = await rename(bare), await rename(editor)
    assert plain.document_changes is versioned.changes is None
    changes = versioned.document_changes
    assert {c.text_document.uri: c.text_document.version for c in changes} == {
        model: 2,
        units: None,
    }
    assert {c.text_document.uri: list(c.edits) for c in changes} == {
        uri: list(edits) for uri, edits in plain.changes.items()
    }


@pytest.mark.parametrize(
    ("listed", "chosen", "width"),  # of "é😀"
    [
        (["utf-8", "utf-16"], "utf-8", 6),
        (["utf-16", "utf-8"], "utf-16", 3),
        (["other", "utf-32"], "utf-32", 2),
        (["other"], "utf-16", 3),
    ],
)
async def test_position_encodings(start, listed, chosen, width):
    editor = await start(declaring(general={"positionEncodings": listed}))
    assert editor.started.capabilities.position_encoding == chosen
    at = editor.type('scalar a "é😀" = nope;')
    (found,) = await editor.diagnostics()
    assert columns(found.range) == (14 + width, 18 + width)

    change = types.TextDocumentContentChangePartial(found.range, "oops")
    document = types.VersionedTextDocumentIdentifier(version=2, uri=at["text_document"].uri)
    editor.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
    await editor.diagnostics(until=lambda found: '"oops"' in found[0].message)

    marked = 'scalar a "é😀" = 1, b = 1, c = |b;'
    assert await editor.hover(marked) == "scalar b = 1"
    changes = await editor.changes(types.RenameParams(new_name="d", **editor.type(marked)))
    starts = [edit.range.start.character for edit in changes[document.uri]]
    assert starts == [17 + width, 28 + width]
    params = types.DocumentFormattingParams(at["text_document"], types.FormattingOptions(4, True))
    (whole,) = await editor.client.text_document_formatting_async(params)
    assert whole.range.end.character == 30 + width


async def test_files_are_watched_only_by_a_client_that_can(bare, editor):
    data = editor.folder / "p.tsv"
    data.write_text("i\tp\nb\t1\n")
    for each in bare, editor:
        each.type('set i / a /;\nparameter p(i) from "p.tsv";')
        await each.diagnostics(until=bool)
    async with asyncio.timeout(60):
        while not editor.registered:
            await asyncio.sleep(0.01)
    assert bare.registered == []
    (registration,) = editor.registered[0].registrations
    assert registration.method == "workspace/didChangeWatchedFiles"
    patterns = {watcher["globPattern"] for watcher in registration.register_options["watchers"]}
    assert patterns >= {"**/*.isd", "**/*.csv", "**/*.tsv", "**/*.xlsx"}

    data.write_text("i\tp\na\t1\n")
    event = types.FileEvent(data.as_uri(), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await editor.diagnostics(until=lambda found: not found)


async def test_a_rename_follows_the_workspaces_folders(editor):
    added = editor.folder.parent / "added"
    added.mkdir()
    (added / "user.isd").write_text(
        f'import "../{editor.folder.name}/model.isd" as m;\ndisplay m.a;'
    )
    folders = [types.WorkspaceFolder(added.as_uri(), "added")]
    for event, changed in [
        (types.WorkspaceFoldersChangeEvent(added=folders, removed=[]), {"model.isd", "user.isd"}),
        (types.WorkspaceFoldersChangeEvent(added=[], removed=folders), {"model.isd"}),
    ]:
        params = types.DidChangeWorkspaceFoldersParams(event)
        editor.client.workspace_did_change_workspace_folders(params)
        assert set(await editor.rename("scalar |a = 1;", "b")) == changed


@pytest.mark.parametrize("name", ["emacs", "neovim@v0.6.1", "neovim@v0.11.0"])
async def test_other_editors(start, name):
    editor = await start(client_capabilities(name))
    assert await editor.rename("scalar |a = 1;", "b") == {"model.isd": "scalar b = 1;"}
    assert "scalar a = 1" in await editor.hover("scalar |a = 1;")
