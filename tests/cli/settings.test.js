import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, entry, sandbox, setting, studio } from '../support/index.js';

test('a setting can be set, read in any case, listed and unset, with no engine', async (t) => {
  const box = sandbox(t);
  const value = `<R&D> "é" 'x'`;
  await box.ok('settings', 'set', 'User_Team', 'first');
  await box.ok('settings', 'set', 'USER_TEAM', value);
  assertFields(await box.run('settings', 'get', 'user_team'), { status: 0, stdout: `${value}\n` });
  assert.ok((await box.run('settings')).stdout.includes(value));
  await box.ok('settings', 'unset', 'User_Team');
  assert.match((await box.fails('settings', 'get', 'User_Team')).message, /User_Team/);
});

test("settings shows the studio's values too", async (t) => {
  const box = studio(t, setting('Studio_FullInstallPlatforms', 'Android,Linux'));
  assert.equal((await box.run('settings', 'get', 'Studio_FullInstallPlatforms')).stdout, 'Android,Linux\n');
});

for (const name of ['Studio_AppleSigningCertPassword', 'User_ClientSecret', 'ci_token']) {
  test(`the value of ${name} is never printed`, async (t) => {
    const box = studio(t, setting(name, 'hunter2'), entry({ Name: `$(${name})`, Source: `$(Share)/$(${name})/a.zip` }));
    const commands = [['settings'], ['settings', 'get', name], ['list'], ['check'], ['install', 'Android']];
    for (const args of [...commands, ['settings', 'set', name, 'hunter2'], ...commands]) {
      for (const format of ['--json', '-v']) {
        const { stdout, stderr } = await box.run(format, ...args);
        assert.doesNotMatch(stdout + stderr, /hunter2/, `${format} ${args.join(' ')}`);
      }
    }
    assert.ok((await box.run('settings')).stdout.includes(name));
  });
}
