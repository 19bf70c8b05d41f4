import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/commands.js';
import {
  assertFields,
  autoSdk,
  CLANG,
  complaints,
  entry,
  manifest,
  ndk,
  read,
  sandbox,
  studio,
  tool,
  under,
  zipBytes,
} from '../support/index.js';

const folder = path.join(root, 'manifests');
const manifestsIn = (name) =>
  fs
    .readdirSync(path.join(folder, name), { recursive: true })
    .filter((file) => file.endsWith('.xml'))
    .map((file) => path.join(folder, name, file));

for (const file of manifestsIn('examples')) {
  test(`${path.basename(file)} passes check on every host`, async (t) => {
    const box = studio(t);
    for (const host of ['Win64', 'Mac', 'Linux']) {
      const found = complaints(await box.ok('check', '--manifest', file, '--host', host));
      // An example comes without the packages that it describes.
      assert.deepEqual(
        found.filter(({ code }) => code !== 'not-found'),
        [],
      );
    }
  });
}

test('file-share.xml offers what its comments describe', async (t) => {
  const box = studio(t);
  box.write({
    'share/Studio.xml': read(folder, 'examples/file-share.xml'),
    'share/Android/ndk-r27c-Linux.zip': zipBytes(ndk()),
    ...under(`share/AutoSDK/HostLinux/Linux_x64/${CLANG}`, autoSdk()),
  });
  box.options.push('--manifest', box.path('share/Studio.xml'));
  assert.deepEqual(complaints(await box.ok('list', 'Android', 'Linux')), []);
  assertFields(await box.install('Android'), { type: 'Full', version: 'r27c' });
  assertFields(await box.install('Linux'), { type: 'AutoSdk', version: CLANG });
});

test('the schema accepts the examples and the sample, and rejects a misspelt element', async (t) => {
  const box = sandbox(t);
  box.write({ 'bad.xml': manifest(entry({ Verison: 'r28' })) });
  const validate = (...files) => tool('xmllint', ['--noout', '--schema', `${folder}/TurnkeyManifest.xsd`, ...files]);
  await validate(...manifestsIn('examples'), ...manifestsIn('sample'));
  await assert.rejects(validate(box.path('bad.xml')), /Verison/);
});
