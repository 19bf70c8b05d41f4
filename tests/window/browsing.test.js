/* global document */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { element, entry, ndk, studio } from '../support/index.js';
import { PACKAGES, row } from './app.js';
import { openApp, register } from './harness.js';

async function open(t, ...entries) {
  const box = studio(t, ...entries);
  register(box, 'ue');
  return openApp(t, box);
}

const names = (app) => app.texts(`${PACKAGES} .name`);

test('packages are narrowed by search and by type', async (t) => {
  const app = await open(
    t,
    entry({ Version: 'r25b', Name: 'Old NDK' }),
    entry({ Version: 'r28', Name: 'New NDK' }),
    entry({ Version: '-28', Name: 'Automatic', Type: 'AutoSdk' }),
  );
  await app.sees('h3', /^3 packages/);
  assert.deepEqual(await names(app), ['Automatic', 'New NDK', 'Old NDK']);
  await app.sees(`${PACKAGES} li`, /Old NDK.*Too old/s);

  await app.browser.$('[role=searchbox]').addValue('ndk R25');
  await app.sees('h3', /^1 of 3/);
  assert.deepEqual(await names(app), ['Old NDK']);

  await app.press('Type');
  await app.press('AutoSDK');
  await app.sees('[role=status]', /No package matches/);
  await app.press('Clear the filters');
  await app.press('Type');
  await app.press('Full');
  await app.sees('h3', /^2 of 3/);
  assert.deepEqual(await names(app), ['New NDK', 'Old NDK']);
});

test('a studio’s own platform gets a row, and its 10,000 packages scroll without all being drawn', async (t) => {
  const versions = Array.from({ length: 10_000 }, (_, index) => `1.${index}.0`);
  const app = await open(t, entry({ Platform: 'DevKit', Version: `listexpansion:V=${versions}` }));
  await app.select('DevKit');
  await app.sees('h3', /^10,000 packages/);
  assert.ok((await names(app)).length < 60);

  await app.browser.execute((css) => document.querySelector(css).parentElement.scrollTo(0, 1e7), PACKAGES);
  await app.sees(`${PACKAGES} .name`, /^DevKit 1\.0\.0$/);

  await app.press('Sort');
  await app.press('Name');
  await app.sees(`${PACKAGES} li[aria-posinset="3"] .name`, /^DevKit 1\.2\.0$/);
});

test('markup in a package name is shown as text', async (t) => {
  const markup = '<img src="x"><b>NDK</b>';
  const app = await open(t, entry({ Name: `<![CDATA[${markup}]]>` }));
  await app.sees('h3', /^1 package/);
  assert.deepEqual(await names(app), [markup]);
  assert.deepEqual(await app.texts(`${PACKAGES} :is(img, b)`), []);
});

test('a slip in a manifest is listed with its file and line', async (t) => {
  const app = await open(t, entry({}, element('Verison', 'r28')));
  await app.press('1 problem');
  await app.sees('dialog', /Verison.*TurnkeyManifest\.xml, line 2/s);
});

test('the arrow keys move through the platforms', async (t) => {
  const app = await open(t, entry());
  await app.select('Android');
  await app.browser.keys('ArrowDown');
  await app.sees('h2', /^Linux$/);
  await app.sees('[role=status]', /No Linux packages on offer/);
});

test('each engine judges the installed SDK by its own range', async (t) => {
  const box = studio(t, entry());
  box.engine('older', { version: '5.3.2', sdks: {} });
  box.write({ 'ndk/source.properties': ndk('r25b')['source.properties'] });
  box.env.NDKROOT = box.path('ndk');
  register(box, 'ue', 'older');
  const app = await openApp(t, box);

  for (const [engine, status] of [
    ['5.3.2', /Ready/],
    ['5.8.0', /Too old.*r25b, needs r27c to r29/s],
  ]) {
    await app.press('Engine');
    await app.press(`Unreal Engine ${engine}`);
    await app.sees(row('Android'), status);
  }
});
