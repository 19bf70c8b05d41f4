// fleet/sync.yml under the real ansible-playbook, with a sandbox for each inventory host.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/commands.js';
import { assertFields, binary, installEach, ndkStudio } from '../support/index.js';

/** Runs the playbook, and returns each host's line of the recap. */
async function play(controller, ...options) {
  const env = {
    ...controller.env,
    LC_ALL: 'C.UTF-8',
    ANSIBLE_REMOTE_TMP: controller.path('tmp'),
    ANSIBLE_PIPELINING: '1',
  };
  const args = ['-i', controller.path('inventory.json'), path.join(root, 'fleet/sync.yml'), ...options];
  const { stdout, stderr } = await controller.start('ansible-playbook', args, { env }).done;
  const lines = [...stdout.matchAll(/^(\w+) +: ok=\d+ +changed=(\d+) +unreachable=0 +failed=(\d+)/gm)];
  assert.ok(lines.length > 0, stdout + stderr);
  const state = (changed, failed) => (failed > 0 ? 'failed' : changed > 0 ? 'changed' : 'same');
  return Object.fromEntries(lines.map(([, host, changed, failed]) => [host, state(changed, failed)]));
}

test('the playbook brings agents to a lock file, and a second run changes nothing', async (t) => {
  const [controller, fresh, drifted, project] = [0, 1, 2, 3].map(() => ndkStudio(t, 'r27c', 'r28'));
  await controller.ok('lock', '--version', 'r27c');
  await installEach(drifted, 'r28');
  project.write({ 'My Game/Game.uproject': '{}' });
  const host = (box, more) => ({ turnkey_engine: box.path('ue'), turnkey_environment: box.env, ...more });
  const hosts = {
    fresh: host(fresh),
    drifted: host(drifted),
    project: host(project, { turnkey_project: project.path('My Game/Game.uproject') }),
  };
  const vars = {
    ansible_connection: 'local',
    ansible_python_interpreter: '/usr/bin/python3',
    turnkey_program: binary,
    turnkey_lock: controller.path('ue/turnkey.lock'),
  };
  controller.write({ 'inventory.json': JSON.stringify({ agents: { hosts, vars } }) });

  assert.deepEqual(await play(controller), { fresh: 'changed', drifted: 'changed', project: 'changed' });
  const agents = [fresh, drifted, project];
  for (const agent of agents) assertFields(await agent.verify('Android'), { installed: { version: 'r27c' } });
  const before = agents.map((agent) => agent.state());
  assert.deepEqual(await play(controller), { fresh: 'same', drifted: 'same', project: 'same' });
  assert.deepEqual(
    agents.map((agent) => agent.state()),
    before,
  );

  await drifted.ok('use', 'Android', 'r28');
  project.write({ 'My Game/turnkey.lock': 'damaged' });
  assert.deepEqual(await play(controller, '--check'), { fresh: 'same', drifted: 'changed', project: 'failed' });
  assertFields(await drifted.verify('Android'), { installed: { version: 'r28' } });
});
