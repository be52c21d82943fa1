"""Starts the real isdc as a language server, with pytest-lsp as the editor."""

import asyncio
import os
import subprocess
from pathlib import Path

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.workspace import PositionCodec, TextDocument
from pytest_lsp import client_capabilities, make_test_lsp_client

TOP = Path(__file__).resolve().parents[2]
HANG = 60  # seconds
ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def full_capabilities():
    """Those of VS Code, which leaves out only the versions of diagnostics."""
    capabilities = client_capabilities("visual-studio-code")
    capabilities.text_document.publish_diagnostics.version_support = True
    return capabilities


class Editor:
    """A client with open texts, in which "|" marks the cursor."""

    def __init__(self, client, folder, isdc):
        self.client, self.folder, self.isdc = client, folder, isdc
        self.texts, self.versions, self.published, self.registered = {}, {}, [], []

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def type(self, marked, name="model.isd"):
        """Opens or replaces a text, and returns the arguments of a request at its cursor."""
        uri, text = self.uri(name), marked.replace("|", "")
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        if uri in self.texts:
            self.client.text_document_did_change(
                types.DidChangeTextDocumentParams(
                    types.VersionedTextDocumentIdentifier(version=version, uri=uri),
                    [types.TextDocumentContentChangeWholeDocument(text)],
                )
            )
        else:
            item = types.TextDocumentItem(uri, "isd", version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[uri] = text
        lines = marked.partition("|")[0].split("\n")
        name, width = ENCODINGS[self.started.capabilities.position_encoding]
        position = types.Position(len(lines) - 1, len(lines[-1].encode(name)) // width)
        return {"text_document": types.TextDocumentIdentifier(uri), "position": position}

    async def diagnostics(self, name="model.isd", until=lambda found: True):
        """Waits for diagnostics of the latest version that satisfy until."""
        uri = self.uri(name)
        async with asyncio.timeout(HANG):
            while True:
                latest = [p for p in self.published if p.uri == uri][-1:]
                for p in latest:
                    if p.version in (None, self.versions.get(uri)) and until(p.diagnostics):
                        return list(p.diagnostics)
                await asyncio.sleep(0.01)

    async def hover(self, marked):
        found = await self.client.text_document_hover_async(types.HoverParams(**self.type(marked)))
        return found and found.contents.value

    async def definition(self, marked):
        """Returns the location of each declared name."""
        params = types.DefinitionParams(**self.type(marked))
        links = await self.client.text_document_definition_async(params)
        return [types.Location(link.target_uri, link.target_selection_range) for link in links]

    async def complete(self, marked):
        params = types.CompletionParams(**self.type(marked))
        return [item.label for item in await self.client.text_document_completion_async(params)]

    async def rename(self, marked, new, name="model.isd"):
        """Returns the new text of each file that changes, by its name."""
        params = types.RenameParams(new_name=new, **self.type(marked, name))
        changes = await self.changes(params)
        return {uri.rpartition("/")[2]: self.edited(uri, e) for uri, e in changes.items()}

    async def changes(self, params):
        """Returns the edits of a rename, by URI."""
        edit = await self.client.text_document_rename_async(params)
        return edit.changes or {c.text_document.uri: c.edits for c in edit.document_changes}

    def edited(self, uri, edits):
        codec = PositionCodec(self.started.capabilities.position_encoding)
        document = TextDocument(uri, self.texts.get(uri), position_codec=codec)
        for edit in reversed(edits):
            document.apply_change(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
        return document.source


@pytest.fixture(scope="session")
def isdc(tmp_path_factory):
    program = tmp_path_factory.mktemp("bin") / "isdc"
    subprocess.run(["go", "build", "-o", program, "./cmd/isdc"], cwd=TOP, check=True)
    return str(program)


@pytest_asyncio.fixture
async def start(isdc, tmp_path):
    """Starts an editor with some capabilities."""
    folder = tmp_path / "my modèls #1"
    folder.mkdir()
    clients = []

    async def start(capabilities):
        client = make_test_lsp_client()
        editor = Editor(client, folder, isdc)
        handlers = client.protocol.fm.features
        handlers[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = lambda p: editor.published.append(p)
        handlers[types.CLIENT_REGISTER_CAPABILITY] = lambda p: editor.registered.append(p)
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        await client.start_io(isdc, "lsp", "--stdio", env=environment)
        clients.append(client)
        editor.started = await client.initialize_session(
            types.InitializeParams(capabilities=capabilities, root_uri=folder.as_uri())
        )
        return editor

    yield start
    for client in clients:
        await client.shutdown_session()
        await client.stop()
        assert client._server.returncode == 0


@pytest_asyncio.fixture
async def editor(start):
    return await start(full_capabilities())


@pytest_asyncio.fixture
async def bare(start):
    return await start(types.ClientCapabilities())
