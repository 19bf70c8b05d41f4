import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, entry, ndk, zipBytes } from '../support/index.js';
import { batch, USER_ENVIRONMENT, windowsStudio } from './machine.js';

async function withNdk(t) {
  const box = await windowsStudio(t, entry({}));
  box.write({ 'share/sdk.zip': zipBytes(ndk()) });
  return box;
}

test("activation writes the user's variables in the registry, and keeps the others", async (t) => {
  const box = await withNdk(t);
  await box.register(USER_ENVIRONMENT, 'Mine', 'kept');
  const { path } = await box.install('Android');
  const values = [...(await box.wine('reg', 'query', USER_ENVIRONMENT)).matchAll(/(\S+) +REG_SZ +(.*)/g)];
  assert.deepEqual(Object.fromEntries(values.map(([, name, value]) => [name, value])), {
    Mine: 'kept',
    NDKROOT: path,
    NDK_ROOT: path,
  });
  assertFields(await box.verify('Android'), { status: 'valid', installed: { path } });
});

test('env speaks PowerShell and cmd, and exec reaches a batch file', async (t) => {
  const box = await withNdk(t);
  box.env.TURNKEY_HOME = "D:\\Ann's 100%";
  const { path } = await box.install('Android', '--no-activate');

  const powershell = (await box.run('env', '--shell', 'powershell')).stdout;
  assert.ok(powershell.includes(`$env:NDKROOT = '${path.replace("'", "''")}'`), powershell);

  const cmd = (await box.run('env', '--shell', 'cmd')).stdout;
  box.write({ 'cwd/env.bat': batch(...cmd.trim().split('\n'), 'set NDKROOT'), 'cwd/show.bat': batch('set NDKROOT') });
  assert.equal((await box.wine('cmd', '/c', 'env.bat')).trim(), `NDKROOT=${path}`);
  assert.equal((await box.run('exec', '--', 'D:\\cwd\\show.bat')).stdout.trim(), `NDKROOT=${path}`);
});
