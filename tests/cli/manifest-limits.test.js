import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertSome, entry, includes, manifest, sandbox, setting } from '../support/index.js';

const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Lists Big.xml, then a sound manifest, and returns the versions that came from the first. */
async function listBeside(box, limit) {
  box.write({ 'share/Sound.xml': manifest(entry({ Version: 'r28' })) });
  const result = await box.json(
    'list',
    '--manifest',
    box.path('share/Sound.xml'),
    '--manifest',
    box.path('share/Big.xml'),
  );
  if (limit) assertSome(result.diagnostics, { severity: 'error', message: limit });
  else
    assert.deepEqual(
      result.diagnostics.filter(({ severity }) => severity === 'error'),
      [],
    );
  assertSome(result.packages, { version: 'r28' });
  return result.packages.map(({ version }) => version).filter((version) => version !== 'r28');
}

test('a file may be 16 MiB and no more', async (t) => {
  const box = sandbox(t);
  box.write({ 'share/Big.xml': manifest(entry()).padEnd(16 * 2 ** 20) });
  assert.deepEqual(await listBeside(box), ['r27c']);
  box.write({ 'share/Big.xml': manifest(entry()).padEnd(16 * 2 ** 20 + 1) });
  assert.deepEqual(await listBeside(box, /16 MiB/), []);
});

test('elements may nest 64 deep and no more', async (t) => {
  const box = sandbox(t);
  const nested = (depth) => manifest(entry(), '<a>'.repeat(depth - 1) + '</a>'.repeat(depth - 1));
  box.write({ 'share/Big.xml': nested(64) });
  assert.deepEqual(await listBeside(box), ['r27c']);
  for (const depth of [65, 200_000]) {
    box.write({ 'share/Big.xml': nested(depth) });
    await listBeside(box, /\b64\b/);
  }
});

test('a chain may be 64 files deep and no more', async (t) => {
  const box = sandbox(t);
  for (const depth of numbers(70)) {
    const name = depth === 1 ? 'Big' : depth;
    box.write({ [`share/${name}.xml`]: manifest(entry({ Version: `v${depth}` }), includes(`${depth + 1}.xml`)) });
  }
  assert.equal((await listBeside(box, /\b64\b/)).length, 64);
});

test('reading stops at 10,000 files', async (t) => {
  const box = sandbox(t);
  box.write({ 'share/Big.xml': manifest(includes('many/*.xml')) });
  for (const index of numbers(9_998)) box.write({ [`share/many/${index}.xml`]: manifest() });
  await listBeside(box);
  box.write({ 'share/many/extra.xml': manifest() });
  await listBeside(box, /10,?000/);
});

test('an expansion beyond 1,000,000 entries is refused', async (t) => {
  const box = sandbox(t);
  const list = (name) => `listexpansion:${name}=${numbers(2000)}`;
  const fields = { Type: 'Flash', Version: list('V'), AllowedFlashDeviceTypes: list('D'), Project: list('P') };
  box.write({ 'share/Big.xml': manifest(entry(fields)) });
  assert.deepEqual(await listBeside(box, /1,?000,?000/), []);
});

test('settings that double each other cannot exhaust memory', async (t) => {
  const box = sandbox(t);
  const doublings = numbers(60).map(() => setting('A', '$(A)$(A)'));
  box.write({ 'share/Big.xml': manifest(setting('A', '0123456789'), ...doublings) });
  await listBeside(box, /limit|longer|more than/);
});

for (const [kind, value] of [
  ['internal', () => '"r29"'],
  ['external', (box) => `SYSTEM "file://${box.path('version.txt')}"`],
]) {
  test(`an ${kind} DTD entity is refused`, async (t) => {
    const box = sandbox(t);
    const doctype = `<!DOCTYPE TurnkeyManifest [<!ENTITY v ${value(box)}>]>\n`;
    box.write({ 'version.txt': 'r29', 'share/Big.xml': doctype + manifest(entry({ Version: '&v;' })) });
    assert.deepEqual(await listBeside(box, /DTD|entit/i), []);
  });
}
