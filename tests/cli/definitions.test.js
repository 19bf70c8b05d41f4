import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { standIn } from '../doubles/index.js';
import {
  assertFields,
  assertSome,
  complaints,
  consoleStudio,
  DEFINITION,
  DEFINITION_FILE,
  entry,
  expansion,
  firmware,
  manifest,
  read,
  snapshot,
  zipBytes,
} from '../support/index.js';

const OLD = { type: 'Dev', version: 'FW1.0' };

test("a definition's pattern orders its SDKs, and its [sdk] rule detects and activates them", async (t) => {
  const { box } = consoleStudio(t);
  box.manifest(expansion('sdk-$[Ver].zip', { Platform: 'DevKit' }));
  for (const version of ['2.2.0', '2.9.0', '2.10.0', '2.11.0', '2.5'])
    box.write({
      [`share/sdk-${version}.zip`]: zipBytes({ 'version.txt': `${version}\nbuilt on Tuesday\n`, 'bin/cc': '' }),
    });
  const valid = (await box.packages('DevKit')).filter((offer) => offer.valid).map(({ version }) => version);
  assert.deepEqual(valid.sort(), ['2.10.0', '2.2.0', '2.9.0']);
  assertFields(await box.verify('DevKit'), { status: 'missing' });

  box.write({ 'old/version.txt': '1.9.0\r\n' });
  box.env.DEVKIT_SDK = box.path('old');
  assertFields(await box.verify('DevKit'), {
    status: 'too-old',
    installed: { version: '1.9.0', path: box.path('old') },
  });
  delete box.env.DEVKIT_SDK;

  const { path, version } = await box.install('DevKit');
  assert.equal(version, '2.10.0');
  assertFields(await box.verify('DevKit'), { status: 'valid', installed: { version, path } });
  assertFields(await box.ok('env'), { variables: { DEVKIT_SDK: path } });
});

test("a command can be a tool of the installed SDK, through the SDK's variable", async (t) => {
  const { box } = consoleStudio(t);
  const kitctl = { content: '#!/bin/sh\necho "K7  Dev  FW2.0"\n', mode: 0o755 };
  box.write({
    [DEFINITION_FILE]: DEFINITION.replace('["kitctl", "list"]', '["$(DEVKIT_SDK)/bin/kitctl", "list"]'),
    'share/sdk.zip': zipBytes({ 'version.txt': '2.9.0\n', 'bin/kitctl': kitctl }),
  });
  box.manifest(entry({ Platform: 'DevKit', Version: '2.9.0' }));
  assertFields(await box.json('devices', 'DevKit'), { devices: [], diagnostics: [{ message: /DEVKIT_SDK/ }] });
  await box.install('DevKit');
  assertFields(await box.ok('devices', 'DevKit'), { devices: [{ id: 'K7' }] });
});

test("the user's own definition replaces the engine's, and one beside a manifest is not read", async (t) => {
  const { box } = consoleStudio(t, { K1: OLD });
  const mine = DEFINITION.replace('(?<id>.+?)', '(?<name>K(?<id>.+?))');
  box.write({ 'share/Studio.xml': manifest(), 'share/DevKit.toml': mine, 'share/Platforms/DevKit.toml': mine });
  box.options.push('--manifest', box.path('share/Studio.xml'));
  const kit = { platform: 'DevKit', type: 'Dev', softwareVersion: 'FW1.0', status: 'too-old', simulated: false };
  assertFields(await box.ok('devices', 'DevKit'), { devices: [{ ...kit, id: 'K1', name: 'K1' }] });
  box.write({ 'home/.config/turnkey/Platforms/DevKit.toml': mine });
  assertFields(await box.ok('devices', 'DevKit'), { devices: [{ ...kit, id: '1', name: 'K1' }] });
});

test('a definition for other hosts runs nothing here', async (t) => {
  const { box, kitctl } = consoleStudio(t, { K1: OLD });
  box.write({ [DEFINITION_FILE]: `hosts = ["Win64"]\n${DEFINITION}` });
  assertFields(await box.ok('devices'), { devices: [{ type: 'Computer' }] });
  assertFields(await box.verify('DevKit'), { status: 'unsupported' });
  assert.deepEqual(kitctl.calls('list'), []);
});

test('the flash command gets a file as it is, and an archive as the folder that it unpacks to', async (t) => {
  const { box, kitctl, offer } = consoleStudio(t, { K1: OLD });
  offer({ 'FW2.1': null });
  const { results } = await box.ok('flash', 'DevKit@K1', '--yes');
  assertFields(kitctl.calls('flash'), [['flash', 'K1', /^\/.*\/FW2\.1\.fw$/]]);
  assert.match(read(results[0].log), /Writing 100%/);

  box.write({ 'share/update.zip': zipBytes({ 'system.fw': 'FW2.2\nfrom the archive', 'notes.txt': '' }) });
  box.manifest(firmware('FW2.2', '$(Share)/update.zip', { Platform: 'DevKit' }));
  await box.ok('flash', 'DevKit@K1', '--yes');
  assert.equal(kitctl.firmwareOf('K1'), 'FW2.2\nfrom the archive');
  assert.ok(!fs.existsSync(kitctl.calls('flash')[1][2]));
});

test("the tool's progress moves the kit's bar", async (t) => {
  const { box, kitctl, offer } = consoleStudio(t, { K1: { ...OLD, held: true } });
  offer({ 'FW2.1': null });
  const flash = box.spawnOnTerminal('flash', 'DevKit@K1', '--yes');
  // The tool is at 50%, and the last tenth of the bar is for the restart.
  await flash.printed(/DevKit@K1[^\n]*45%/);
  kitctl.release('K1');
  assertFields(await flash.done, { status: 0, stdout: /Flashed DevKit@K1/ });
});

test('a tool that fails, or a kit that keeps its version, fails that kit alone', async (t) => {
  const { box, offer } = consoleStudio(t, { K1: { ...OLD, faulty: true }, K2: { ...OLD, stubborn: true }, K3: OLD });
  offer({ 'FW2.1': null });
  box.env.User_DeviceWaitSeconds = '5';
  assertFields(await box.json('flash', '--all', '--yes'), {
    exit: 1,
    results: [
      { error: { code: 'flash-failed', found: /E42/ } },
      { error: { code: 'wrong-version-after-flash', found: 'FW1.0' } },
      { outcome: 'flashed' },
    ],
  });
});

test("a tool's own failure is not taken for a pulled cable", async (t) => {
  const { box, offer } = consoleStudio(t);
  offer({ 'FW2.1': null });
  standIn(box, 'kitctl', `[ "$1" = list ] && exec echo 'K1  Dev  FW1.0'\necho 'licence file not found'; exit 1`);
  assertFields(await box.fails('flash', '--all', '--yes'), { code: 'flash-failed', found: /licence/ });
});

test('each action runs its command, and one that is not defined says so', async (t) => {
  const { box, kitctl, offer } = consoleStudio(t, { K1: OLD });
  offer({ 'FW2.1': null });
  assertFields(await box.fails('device', 'reboot', 'DevKit@K1'), { code: 'not-supported', message: /reboot/ });
  assertFields(await box.fails('flash', 'DevKit@K1', '--wipe', '--yes'), { message: /flash-wipe/ });

  const actions = ['reboot', 'power-on', 'power-off', 'connect', 'disconnect'];
  const lines = actions.map((action) => `${action} = ["kitctl", "${action}", "$(DeviceId)"]`);
  box.write({ [DEFINITION_FILE]: DEFINITION + lines.join('\n') });
  assertFields(await box.ok('devices', 'DevKit'), { devices: [{ actions }] });
  for (const action of actions) {
    await box.ok('device', action, 'DevKit@K1');
    assert.deepEqual(kitctl.calls(action), [[action, 'K1']]);
  }
  assertFields(await box.fails('device', 'reboot', 'DevKit@K9'), {
    code: 'tool-failed',
    message: /no kit is called K9/,
  });
});

test('whatever a kit calls itself stays one argument', async (t) => {
  const id = `Ann's "kit" $(HOME); touch stray & *`;
  const { box, kitctl, offer } = consoleStudio(t, { [id]: OLD });
  offer({ 'FW2.1': null });
  assertFields(await box.ok('flash', '--all', '--yes'), { results: [{ device: id, outcome: 'flashed' }] });
  assertFields(kitctl.calls('flash'), [['flash', id, /FW2\.1\.fw$/]]);
  assert.ok(!Object.keys(snapshot(box.root)).some((name) => name.endsWith('/stray')));
});

test('a broken definition is reported with its file, and spoils no other', async (t) => {
  const { box } = consoleStudio(t, { K1: OLD });
  const other = DEFINITION.replace('"DevKit"', '"Other"');
  const broken = {
    Syntax: [`name = "Other"\n[devices\n`, { line: 2 }],
    Misspelt: [other.replace('version-file', 'version_file'), { message: /version_file/, line: 9 }],
    Shell: [other.replace('["kitctl", "list"]', '"kitctl list"'), { message: /kitctl list/ }],
    Command: [`${other}rebot = ["kitctl"]`, { message: /rebot/ }],
    NoList: [other.replace(/^list.*/m, ''), { message: /`list`/ }],
    NoId: [other.replace('?<id>', ''), { message: /`id`/ }],
    Pattern: [other.replace('(?<percent>', '((?<percent>'), { message: /pattern/ }],
    Host: [`hosts = ["Amiga"]\n${other}`, { message: /Amiga/ }],
    Variable: [other.replace('DEVKIT_SDK', 'A; B'), { message: /A; B/ }],
    BuiltIn: [DEFINITION.replace('"DevKit"', '"Android"'), { message: /built in/ }],
  };
  const fileOf = (name) => DEFINITION_FILE.replace('DevKit', name);
  for (const [name, [text]] of Object.entries(broken)) box.write({ [fileOf(name)]: text });

  const [listing, check] = [await box.json('devices'), await box.json('check')];
  assertSome(listing.devices, { platform: 'DevKit', id: 'K1' });
  assert.equal(check.exit, 1);
  for (const result of [listing, check]) {
    assert.equal(complaints(result).length, Object.keys(broken).length);
    for (const [name, [, fields]] of Object.entries(broken))
      assertSome(result.diagnostics, { code: 'bad-definition', location: box.location(fileOf(name)), ...fields });
  }
});
