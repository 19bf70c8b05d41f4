import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  answer,
  assertFields,
  element,
  entry,
  exists,
  ndk,
  read,
  script,
  snapshot,
  studio,
  under,
  zipBytes,
} from '../support/index.js';

const kit = (fields, ...more) => entry({ Platform: 'DevKit', Version: '1.0', ...fields }, ...more);
const leaves = (text) => script(`echo ${text} > "$TURNKEY_INSTALL_DIR/by"`);

function offering(t, offer, tree) {
  const box = studio(t, offer);
  box.write({ 'share/sdk.zip': zipBytes(tree) });
  return box;
}

test('an installer runs in its own folder, knows what it installs, and what it leaves is activated', async (t) => {
  const installer = script(`cp -R payload/. "$TURNKEY_INSTALL_DIR"
    echo "$TURNKEY_PLATFORM $TURNKEY_VERSION" > "$TURNKEY_INSTALL_DIR/by"`);
  const box = offering(t, entry(), { 'Install.sh': installer, ...under('payload', ndk()) });
  const { path } = await box.install('Android');
  assert.equal(read(path, 'by'), 'Android r27c\n');
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path } });
});

for (const name of ['Install.sh', 'setup.sh', 'wrapper/Setup.sh']) {
  test(`${name} is found, and runs without its execute bit`, async (t) => {
    const box = offering(t, kit(), { [name]: leaves('script').content });
    assert.equal(read((await box.install('DevKit')).path, 'by'), 'script\n');
  });
}

test('a source that is itself a script is run', async (t) => {
  const box = studio(t, kit({ Source: '$(Share)/kit-1.0.sh' }));
  box.write({ 'share/kit-1.0.sh': leaves('file') });
  assert.equal(read((await box.install('DevKit')).path, 'by'), 'file\n');
});

test('the Installer element for this host comes first, with its Arguments', async (t) => {
  const offer = kit(
    {},
    element('Installer', 'tools/go.bat', { HostPlatform: 'Win64' }),
    element('Installer', 'tools\\go.sh', { HostPlatform: 'Linux', Arguments: '--quiet &quot;two words&quot;' }),
  );
  const box = offering(t, offer, { 'Install.sh': leaves('wrong'), 'tools/go.sh': leaves('"$#:$1:$2"') });
  assert.equal(read((await box.install('DevKit')).path, 'by'), '2:--quiet:two words\n');
});

test('an Installer that the package lacks is named', async (t) => {
  const box = offering(t, kit({ Installer: 'gone.sh' }), { a: '' });
  assert.match((await box.fails('install', 'DevKit')).message, /gone\.sh/);
});

test('no script runs when the content is the SDK itself', async (t) => {
  const box = offering(t, entry(), { ...ndk(), 'Setup.sh': script('exit 1') });
  assert.ok(exists((await box.install('Android')).path, 'Setup.sh'));
});

test("another host's installer is kept as content", async (t) => {
  const box = offering(t, kit(), { 'Install.bat': 'exit 1', 'Setup.command': script('exit 1') });
  assert.ok(exists((await box.install('DevKit')).path, 'Install.bat'));
});

test('--dry-run runs no installer', async (t) => {
  const box = offering(t, kit(), { 'Install.sh': script('touch "$HOME/ran"') });
  const before = box.state();
  assertFields(await box.ok('install', 'DevKit', '--dry-run'), { changed: false, results: [{ outcome: 'planned' }] });
  assert.deepEqual(box.state(), before);
});

test("an installer's output arrives on standard error while it runs, and is logged", async (t) => {
  const installer = script('echo copying; echo careful >&2; until [ -e "$HOME/go" ]; do sleep 0.02; done');
  const box = offering(t, kit(), { 'Install.sh': installer });
  const { printed, done } = box.spawn('--json', 'install', 'DevKit');
  await Promise.all([printed(/copying/), printed(/careful/)]);
  box.write({ 'home/go': '' });
  assert.equal(answer(await done).exit, 0);

  const logs = Object.keys(snapshot(box.home)).filter((name) => name.endsWith('.log'));
  assert.match(logs.map((name) => read(box.home, name)).join(''), /copying/);
});

test('an installer that fails is reported with its status, and what it wrote is removed', async (t) => {
  const box = offering(t, kit(), { 'Install.sh': script('touch "$TURNKEY_INSTALL_DIR/half"; exit 42') });
  const before = box.state();
  assert.match((await box.fails('install', 'DevKit')).message, /\b42\b/);
  assert.deepEqual(box.state(), before);
});

test('an installer that succeeds without installing the SDK is a failure', async (t) => {
  const box = offering(t, entry(), { 'Install.sh': script('true') });
  const before = box.state();
  await box.fails('install', 'Android');
  assert.deepEqual(box.state(), before);
});
