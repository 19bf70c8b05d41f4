// Catalogs that span servers: chains, caching, failures, and the sources that a user adds.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { barrier, isListing, SIGN_IN_PAGE, startPerforce } from '../doubles/index.js';
import {
  assertFields,
  assertSome,
  complaints,
  driveStudio,
  entry,
  includes,
  installPayload,
  kit,
  manifest,
  ndk,
  payload,
  perforceStudio,
  setting,
  signedOutStudio,
  webStudio,
  zipBytes,
} from '../support/index.js';

const KIT = payload();
const always = () => true;
const expanding = (Platform, folder) => kit(`fileexpansion:${folder}/$[Ver].zip`, { Platform, Version: '$(Ver)' });

describe('chains', { concurrency: 2 }, () => {
  test('from a file to Perforce to Drive, with the Drive key kept in Perforce', async (t) => {
    const { box, google, put } = await signedOutStudio(t, includes('perforce://depot/Turnkey/'));
    const p4 = startPerforce(box);
    delete box.env.Studio_GoogleDriveCredentials;
    p4.submit({
      'depot/Turnkey/key.json': box.read(google.keyFile()),
      'depot/Turnkey/ndk.zip': zipBytes(ndk()),
      'depot/Turnkey/TurnkeyManifest.xml': manifest(
        setting('Studio_GoogleDriveCredentials', '$(ThisManifestDir)/key.json'),
        entry({ Source: '$(ThisManifestDir)/ndk.zip' }),
        includes('googledrive:/SDKs/Kits'),
      ),
    });
    put({ 'Kits/TurnkeyManifest.xml': manifest(expanding('DevKit', '$(ThisManifestDir)')), 'Kits/1.0.zip': KIT.zip });

    const listed = await box.ok('list');
    assert.deepEqual(complaints(listed), []);
    assertFields(listed.packages, [
      { source: 'perforce://depot/Turnkey/ndk.zip' },
      { source: 'googledrive:/SDKs/Kits/1.0.zip', manifest: 'googledrive:/SDKs/Kits/TurnkeyManifest.xml' },
    ]);
    await box.install('Android');
    await installPayload(box, KIT);
    assert.match((await box.run('check')).stdout, /ue\/Engine[^]*perforce:\/\/depot[^]*googledrive:\/SDKs/);
  });

  test('includes are fetched at once, and still apply in the order written', async (t) => {
    const { box, web, put } = await webStudio(t, includes('$(Remote)/a.xml', '$(Remote)/b.xml'));
    put({ 'a.xml': manifest(setting('Label', 'from a')), 'b.xml': manifest(kit('kit.zip', { Name: '$(Label)' })) });
    web.inject(always, barrier(2));
    assert.deepEqual(await box.listed('name'), ['from a']);
  });

  test('folders are listed at once, and only for the platform asked about', async (t) => {
    const source = 'fileexpansion:$(Remote)/$(Platform)/$[Ver]/kit.zip';
    const { box, google, put } = await driveStudio(
      t,
      kit(source, { Platform: 'listexpansion:P=A,B', Version: '$(Ver)' }),
    );
    put({ 'A/1/kit.zip': 'a', 'A/2/kit.zip': 'a', 'B/3/kit.zip': 'b' });
    const listingOf = (...paths) => {
      const ids = paths.map((path) => google.items.at(`SDKs/${path}`).id);
      return (request) => isListing(request) && ids.some((id) => request.query.q.includes(id));
    };
    google.inject(listingOf('A/1', 'A/2'), barrier(2));
    assert.deepEqual(await box.listed('version', 'A'), ['1', '2']);
    assert.deepEqual(google.requests.filter(listingOf('B', 'B/3')), []);
    assert.equal(google.requests.filter(listingOf('A')).length, 1);
  });

  test('each failing source is reported, and hides no other', async (t) => {
    const { box, web, put } = await webStudio(t);
    startPerforce(box, { ticket: 'none' }).submit({ 'sdks/a.xml': manifest() });
    box.manifest(includes('perforce://sdks/a.xml', ...['down', 'sso', 'good'].map((name) => `$(Remote)/${name}.xml`)));
    put({ 'good.xml': manifest(kit('kit.zip')), 'kit.zip': KIT.zip });
    web.inject('/down.xml', { status: 500, times: Infinity });
    web.inject('/sso.xml', { ...SIGN_IN_PAGE, times: Infinity });
    const listed = await box.json('list');
    assertFields(listed.packages, [{ version: '1.0' }]);
    assert.equal(complaints(listed).length, 3, JSON.stringify(listed.diagnostics));
    await installPayload(box, KIT);
  });
});

describe('the last catalog', { concurrency: 2 }, () => {
  const listable = { 'Main.xml': manifest(expanding('DevKit', '$(ThisManifestDir)')), '1.0.zip': KIT.zip };
  for (const [provider, open, tree] of [
    ['https', webStudio, { ...listable, 'Main.xml': manifest(kit('1.0.zip')) }],
    ['googledrive', driveStudio, listable],
    ['perforce', perforceStudio, listable],
  ]) {
    test(`of ${provider}: is shown with its age when offline or unreachable`, async (t) => {
      const { box, put, p4, web, google } = await open(t, includes('$(Remote)/Main.xml'));
      const server = web ?? google;
      const asked = () => (p4?.calls() ?? server.requests).length;
      put(tree);
      const never = await box.json('list', '--offline');
      assertFields(never, { packages: [] });
      assertSome(complaints(never), { code: 'offline' });
      assert.equal(asked(), 0);

      assert.equal((await box.packages())[0].cachedAt ?? null, null);
      await installPayload(box, KIT);
      const assertStale = (listed) => {
        assert.ok(listed.packages[0].cachedAt);
        assertSome(complaints(listed), {
          severity: 'warning',
          code: 'stale-catalog',
          message: /(second|minute)s? old/,
        });
      };
      const before = asked();
      assertStale(await box.ok('list', '--offline'));
      await installPayload(box, KIT, '--force', '--offline');
      assert.equal(asked(), before);

      if (p4) p4.configure({ down: true });
      else server.stop();
      assertStale(await box.ok('list'));
      await installPayload(box, KIT, '--force');
    });
  }

  test('does not bring back a manifest that was deleted', async (t) => {
    const { box, put } = perforceStudio(t, includes('$(Remote)/Main.xml'));
    put({ 'Main.xml': manifest(kit('kit.zip')) });
    assert.deepEqual(await box.listed('version'), ['1.0']);
    put({ 'Main.xml': null });
    assert.deepEqual(await box.listed('version'), []);
    assert.deepEqual(await box.listed('version', '--offline'), []);
  });

  test('is not replaced by a sign-in page', async (t) => {
    const { box, web, put } = await webStudio(t, includes('$(Remote)/Main.xml'));
    put({ 'Main.xml': manifest(kit('kit.zip')) });
    assert.deepEqual(await box.listed('version'), ['1.0']);
    web.inject(always, { ...SIGN_IN_PAGE, times: Infinity });
    assert.notDeepEqual(complaints(await box.json('list')), []);
    assert.deepEqual(await box.listed('version', '--offline'), ['1.0']);
  });
});

test('a source that the user adds is read until it is removed', async (t) => {
  const { box, web, put } = await webStudio(t);
  put({ 'Main.xml': manifest(kit('kit.zip')) });
  const location = `${web.url}/Main.xml`;
  await box.ok('sources', 'add', location);
  await box.ok('sources', 'add', location);
  assert.deepEqual((await box.ok('sources')).sources, [location]);
  assert.deepEqual(await box.listed('manifest'), [location]);
  await box.ok('sources', 'remove', location);
  assert.deepEqual(await box.packages(), []);
});
