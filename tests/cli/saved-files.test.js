import { test } from 'node:test';
import {
  assertFields,
  assertSome,
  element,
  engineTree,
  entry,
  manifest,
  sandbox,
  setting,
  studio,
  under,
} from '../support/index.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;
const windows1252 = (text) => Buffer.from(text.replaceAll('–', '\x96'), 'latin1');

const ANY_TEXT = {
  'UTF-8': (text) => text,
  'UTF-8 with a BOM': (text) => `\ufeff${text}`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no BOM': utf16,
  'Windows-1252': windows1252,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'blank lines around it': (text) => `\n\n${text}\n\n`,
};

const XML = {
  ...ANY_TEXT,
  'UTF-8 declared as UTF-16': (text) => declared('utf-16', text),
  'UTF-8 declared as Windows-1252': (text) => declared('windows-1252', text),
  'UTF-16 declared as UTF-8': (text) => utf16(`\ufeff${declared('utf-8', text)}`),
  'Windows-1252 declared as UTF-8': (text) => windows1252(declared('utf-8', text)),
  'a comment before the declaration': (text) => `\n<!-- ours -->\n${declared('utf-8', text)}`,
  'one Windows-1252 byte among UTF-8': (text) => Buffer.from(text.replace('é', '\0')).map((byte) => byte || 0xe9),
  'lower-case names': (text) => text.replace(/<\/?\w+| \w+=/g, (name) => name.toLowerCase()),
  'upper-case names': (text) => text.replace(/<\/?\w+| \w+=|AutoSdk|file\w*:|Linux/g, (name) => name.toUpperCase()),
  'space around values': (text) => text.replace(/>([^<\n]+)</g, '>\n\t $1 \n<').replace(/"(\w+)"/g, '" $1 "'),
  'a default namespace': (text) =>
    text.replace('>', ' xmlns="urn:studio" xmlns:xsi="urn:xsi" xsi:schemaLocation="a b">'),
  'a namespace prefix': (text) => text.replace(/<(\/?)/g, '<$1t:').replace('>', ' xmlns:t="urn:studio">'),
  CDATA: (text) => text.replace(/>([^<\n]+)</g, '><![CDATA[$1]]><'),
  'character references': (text) => text.replace('é', '&#233;').replace('–', '&#x2013;'),
  'a comment inside a value': (text) => text.replace('Café', 'Ca<!-- sic -->fé'),
};

const JSON_FORMS = {
  ...ANY_TEXT,
  comments: (text) => text.replace('{', '// ours\n{ /* see\nbelow */ "//1": "a // note", // why\n'),
  'trailing commas': (text) => text.replace(/\n(\s*[}\]])/g, ',\n$1'),
  'lower-case keys': (text) => text.replace(/"\w+":/g, (key) => key.toLowerCase()),
};

for (const [form, save] of Object.entries(XML)) {
  test(`a manifest saved with ${form} reads the same`, async (t) => {
    const box = studio(t);
    const sources = ['Mac', 'Linux'].map((HostPlatform) =>
      element('Source', `fileexpansion:file:$(Sdks)/$[Ver].zip`.replace('$(Sdks)', `$(Sdks)${HostPlatform[0]}`), {
        HostPlatform,
      }),
    );
    const fields = { Type: 'AutoSdk', Version: '$(Ver)', Name: 'Café – $(Ver)', Source: null };
    const text = manifest(setting('Sdks', '$(HOME)/sdks'), entry(fields, ...sources));
    box.write({ 'ue/Engine/Build/Turnkey/TurnkeyManifest.xml': save(text), 'home/sdksL/r27c.zip': '' });
    assertFields(await box.ok('list'), {
      packages: [{ type: 'AutoSdk', name: 'Café – r27c', source: box.location('home/sdksL/r27c.zip') }],
      diagnostics: [],
    });
  });
}

for (const [form, save] of Object.entries(JSON_FORMS)) {
  test(`engine and project files saved with ${form} read the same`, async (t) => {
    const box = sandbox(t);
    const project = { EngineAssociation: '../Café – UE', TargetPlatforms: ['Android'] };
    const files = { ...under('Café – UE', engineTree()), 'Game/Game.uproject': JSON.stringify(project, null, 2) };
    for (const [name, text] of Object.entries(files)) box.write({ [name]: save(text) });
    assertFields(await box.json('verify', '--project', box.path('Game/Game.uproject')), {
      engine: { root: box.path('Café – UE'), version: '5.8.0' },
      platforms: [{ platform: 'Android', required: { main: 'r27c', min: 'r27c', max: 'r29' } }],
      diagnostics: [],
    });
  });
}

for (const [encoding, hex, name] of [
  ['windows-1251', 'd1e1eef0eae0', 'Сборка'],
  ['Shift_JIS', '955c8ea6', '表示'],
  ['GBK', 'b0b2d7bf', '安卓'],
  ['cp949', 'c7d1b1db', '한글'],
]) {
  test(`a manifest in ${encoding} is read as it declares, and warns if it does not say`, async (t) => {
    const box = studio(t);
    const text = manifest(entry({ Name: Buffer.from(hex.repeat(2), 'hex').toString('latin1') }));
    const save = (text) => box.write({ 'ue/Engine/Build/Turnkey/TurnkeyManifest.xml': Buffer.from(text, 'latin1') });
    save(declared(encoding, text));
    assertFields(await box.ok('list'), { packages: [{ name: name.repeat(2) }], diagnostics: [] });
    save(text);
    assertFields(await box.ok('list'), { diagnostics: [{ code: 'unknown-encoding', line: 2 }] });
  });
}

test('a bare & in a URL is kept, with a warning', async (t) => {
  const box = studio(t, entry({ Source: 'http://127.0.0.1/ndk.zip?a=1&b=2&amp;c=3' }));
  assertFields(await box.ok('list'), {
    packages: [{ source: 'http://127.0.0.1/ndk.zip?a=1&b=2&c=3' }],
    diagnostics: [{ severity: 'warning', line: 2 }],
  });
});

for (const form of ['CRLF', 'UTF-16 LE', 'Windows-1252']) {
  test(`line numbers are right with ${form}`, async (t) => {
    const box = studio(t);
    const text = manifest('<!-- é\né -->', entry({ Colour: 'red' }));
    box.write({ 'ue/Engine/Build/Turnkey/TurnkeyManifest.xml': XML[form](text) });
    assertSome((await box.ok('list')).diagnostics, { code: 'unknown-element', line: 4 });
  });
}
