import assert from 'node:assert/strict';
import { test } from 'node:test';
import { entry, studio } from '../support/index.js';

test('the report describes the machine, without secrets or the home folder', async (t) => {
  const box = studio(t, entry());
  await box.ok('settings', 'set', 'Studio_Token', 'opensesame');
  await box.ok('settings', 'set', 'Studio_Key', 'unlabelled');
  await box.ok('settings', 'set', 'User_Proxy', 'artist:hunter2@127.0.0.1:1');
  await box.ok('sources', 'add', '$(Share)/$(Studio_Token)/TurnkeyManifest.xml');

  const { report } = await box.ok('diagnostics');
  assert.match(report, /Engine: 5\.8\.0.*Settings: ~.*Android: Missing.*Studio_Key.*a manifest was skipped/s);
  assert.doesNotMatch(report, /opensesame|unlabelled|hunter2/);
  assert.ok(!report.includes(box.home));
  assert.doesNotMatch((await box.run('settings')).stdout, /hunter2/);
});
