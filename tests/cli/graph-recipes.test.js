import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertFields,
  buildGraph,
  element,
  entry,
  exists,
  ndk,
  read,
  script,
  shell,
  snapshot,
  steps,
  studio,
  under,
  zipBytes,
} from '../support/index.js';

const kit = (...more) => entry({ Platform: 'DevKit', Version: '1.0' }, ...more);
const leaves = (text) => `<WriteTextFile File="$(TURNKEY_INSTALL_DIR)/by" Text="${text}"/>`;
const recipe = (tasks, before = '') => buildGraph(before + steps({ Install: tasks, Other: '<Spawn Exe="false"/>' }));

function offering(t, offer, tree) {
  const box = studio(t, offer);
  box.write({ 'share/sdk.zip': zipBytes(tree) });
  return box;
}

test("Install.xml's node Install makes the SDK, from the package's folder", async (t) => {
  const tasks = `<Copy From="$(HostPlatform)/..." To="$(TURNKEY_INSTALL_DIR)"/>${leaves('$(TURNKEY_VERSION)')}
    ${shell('echo installing $TURNKEY_PLATFORM')}`;
  const box = offering(t, entry(), under('wrapper', { 'Install.xml': recipe(tasks), ...under('Linux', ndk()) }));
  const { path, log } = await box.install('Android');
  const files = Object.keys(snapshot(path)).filter((name) => !name.startsWith('.turnkey'));
  assert.deepEqual([files.sort(), read(path, 'by')], [['by', ...Object.keys(ndk())], 'r27c']);
  assert.match(read(log), /installing Android/);
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path } });
});

test('an Installer element can name a script and set its options', async (t) => {
  const offer = kit(element('Installer', 'tools/Kit.xml', { Arguments: '-Set:Edition=Pro' }));
  const option = '<Option Name="Edition" DefaultValue="Basic" Description=""/>';
  const box = offering(t, offer, { 'tools/Kit.xml': recipe(leaves('$(Edition)'), option) });
  assert.equal(read((await box.install('DevKit')).path, 'by'), 'Pro');
});

test("this host's own installer comes before the recipe", async (t) => {
  const own = script('printf script > "$TURNKEY_INSTALL_DIR/by"');
  const box = offering(t, kit(), { 'Install.xml': recipe(leaves('recipe')), 'Install.sh': own });
  assert.equal(read((await box.install('DevKit')).path, 'by'), 'script');
});

test("another program's install.xml is content", async (t) => {
  const box = offering(t, kit(), { 'install.xml': '<installation version="5.0"/>', 'tool.jar': '' });
  assert.ok(exists((await box.install('DevKit')).path, 'install.xml'));
});

test('a recipe that fails, or cannot start, says why and leaves nothing', async (t) => {
  for (const [text, message] of [
    [recipe(leaves('half') + shell('exit 42')), /Install\.xml.*\b42\b/],
    [recipe(`${leaves('half')}<Custom/>`), /Custom/],
    [recipe(leaves('half'), '<Error Message="not on this host"/>'), /not on this host/],
    [buildGraph(steps({ Setup: '' })), /Install/],
    [recipe('<Do>'), /Install\.xml/],
  ]) {
    const box = offering(t, kit(), { 'Install.xml': text });
    const before = box.state();
    assertFields(await box.fails('install', 'DevKit'), { message });
    assert.deepEqual(box.state(), before);
  }
});
