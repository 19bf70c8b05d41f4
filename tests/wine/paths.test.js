import assert from 'node:assert/strict';
import { test } from 'node:test';
import { entry, exists, expansion, ndk, read, symlink, under, zipBytes } from '../support/index.js';
import { windowsStudio } from './machine.js';

test('packages are found by drive letter and on a share', async (t) => {
  const box = await windowsStudio(t, expansion('ndk-$[Ver].zip'));
  box.write({ 'share/ndk-r27c.zip': zipBytes(ndk('r27c')), ...under('share/r28', ndk('r28')) });
  for (const share of ['file:D:\\share', 'file:d:/SHARE', 'file:\\\\nas\\sdks', 'file:smb://nas/sdks']) {
    box.env.Share = share;
    assert.equal((await box.install('Android', '--force')).outcome, 'installed', share);
  }
  box.manifest(entry({ Version: 'r28', Source: '\\\\nas\\sdks\\r28\\' }));
  const { path } = await box.install('Android', '--version', 'r28');
  assert.equal(read(box.local(path), 'source.properties'), ndk('r28')['source.properties']);
});

test('paths beyond 260 characters are installed and replaced', async (t) => {
  const box = await windowsStudio(t, entry({}));
  const deep = `${'sysroot-include/'.repeat(20)}stdio.h`;
  box.env.TURNKEY_HOME = `D:\\${'a long folder\\'.repeat(20)}turnkey`;
  for (const content of ['first', 'second']) {
    box.write({ 'share/sdk.zip': zipBytes({ ...ndk(), [deep]: content }) });
    assert.equal(read(box.local((await box.install('Android', '--force')).path), deep), content);
  }
});

test('a reserved name fails the install', async (t) => {
  const box = await windowsStudio(t, entry({}));
  box.write({ 'share/sdk.zip': zipBytes({ ...ndk(), 'include/aux.h': '' }) });
  assert.equal((await box.fails('install', 'Android')).code, 'reserved-name');
  assert.ok(!exists(box.path('turnkey/data/sdks/Android')));
});

test('where links cannot be made, files stand in and the receipt says so', async (t) => {
  const box = await windowsStudio(t, entry({}));
  const links = { 'bin/cc': symlink('../lib64/clang'), lib64: symlink('lib'), dangling: symlink('nowhere') };
  box.write({ 'share/sdk.zip': zipBytes({ ...ndk(), 'lib/clang': 'clang', ...links }) });
  const sdk = box.local((await box.install('Android')).path);

  const records = read(sdk, '.turnkey/files.jsonl').trim().split('\n').slice(1).map(JSON.parse);
  const { crc } = records.find((record) => record.path === 'lib/clang');
  for (const path of ['bin/cc', 'lib64/clang']) {
    assert.equal(read(sdk, path), 'clang');
    assert.deepEqual(
      records.filter((record) => record.path === path),
      [{ path, size: 5, crc }],
    );
  }
  assert.ok(records.every((record) => !record.link && exists(sdk, record.path)));
});
