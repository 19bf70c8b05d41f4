import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { driveError, isDownload, isListing } from '../doubles/index.js';
import {
  assertFields,
  assertSome,
  cachedDownloads,
  complaints,
  driveStudio,
  exists,
  installedFiles,
  installPayload,
  kit,
  payload,
  read,
  snapshot,
} from '../support/index.js';

const KIT = payload();
const versions = (folder = '$(Remote)') => kit(`fileexpansion:${folder}/kit-$[Ver].zip`, { Version: '$(Ver)' });

async function offering(t, { zip } = KIT) {
  const made = await driveStudio(t, kit('$(Remote)/kit.zip'));
  made.put({ 'kit.zip': zip });
  return { ...made, file: made.google.items.at('SDKs/kit.zip') };
}

describe('finding files', { concurrency: 2 }, () => {
  test('drives and files are read to the last page, past short and empty ones', async (t) => {
    const { box, google } = await driveStudio(t, versions('googledrive:/last drive'));
    const all = ['1', '2', '3', '4', '5'];
    for (const version of all) google.items.addDrive(`Drive ${version}`);
    for (const version of all) google.items.put({ [`Last Drive/kit-${version}.zip`]: 'kit' });
    Object.assign(google.drive, { pageLimit: 2, emptyPages: true });
    assert.deepEqual(await box.listed('version'), all);
  });

  test('a listing starts again if its page token is rejected', async (t) => {
    const { box, google, put } = await driveStudio(t, versions());
    put({ 'kit-1.zip': 'kit', 'kit-2.zip': 'kit', 'kit-3.zip': 'kit' });
    google.drive.pageLimit = 2;
    google.inject(({ query }) => query.pageToken, { before: () => google.drive.expirePageTokens() });
    assert.deepEqual(await box.listed('version'), ['1', '2', '3']);
  });

  test('a listing that may be incomplete is not passed off as whole', async (t) => {
    const { box, google, put } = await driveStudio(t, versions());
    put({ 'kit-1.zip': 'kit' });
    google.drive.incompleteSearch = true;
    assertSome(complaints(await box.json('list')), { message: /incomplete|part/ });
  });

  test("a folder is found by its id, in a shared drive or in someone's own", async (t) => {
    const { box, google, root } = await driveStudio(t);
    for (const parent of [root, null]) {
      const folder = google.items.addFolder(parent, 'Kits');
      google.items.addFile(folder, 'kit-1.zip', KIT.zip);
      box.manifest(versions(`googledrive:'${folder.id}'`));
      assert.deepEqual(await box.listed('source'), [`googledrive:'${folder.id}'/kit-1.zip`]);
      await installPayload(box, KIT, '--force');
    }
  });

  test('an unknown drive is named beside those that there are', async (t) => {
    const { box } = await driveStudio(t, kit('googledrive:/Tools/kit.zip'));
    assert.match(JSON.stringify(await box.fails('install', 'DevKit')), /Tools.*SDKs/);
  });

  test('what is in the trash is neither offered nor a duplicate', async (t) => {
    const { box, google, root, put } = await driveStudio(t, versions());
    put({ 'kit-1.zip': KIT.zip });
    for (const name of ['kit-1.zip', 'kit-2.zip']) google.items.addFile(root, name, 'old').trashed = true;
    assertFields(await installPayload(box, KIT), { version: '1' });
  });

  test('shortcuts lead to files and folders in other drives; a dangling one hides nothing', async (t) => {
    const { box, google, root } = await driveStudio(t, versions('$(Remote)/Kits'));
    const { items } = google;
    items.put({ 'Other/Folder/': '', 'Third/real.zip': KIT.zip });
    const [folder, file] = [items.at('Other/Folder'), items.at('Third/real.zip')];
    file.resourceKey = 'link-key';
    items.addShortcut(root, 'Kits', folder);
    items.addShortcut(folder, 'kit-1.zip', file);
    items.addShortcut(folder, 'gone.zip', { id: 'deleted', mimeType: file.mimeType });
    await installPayload(box, KIT);
  });

  test('two files of one name are an error that lists both, and costs no other package', async (t) => {
    const { box, google, root, put } = await driveStudio(t, versions());
    put({ 'kit-1.zip': KIT.zip });
    const twins = ['a', 'b'].map((content) => google.items.addFile(root, 'kit-2.zip', content));
    await installPayload(box, KIT, '--version', '1');
    box.manifest(kit('$(Remote)/kit-2.zip'));
    const error = await box.fails('install', 'DevKit', '--force');
    assert.equal(error.code, 'drive-duplicate-name');
    for (const { id } of twins) assert.ok(JSON.stringify(error).includes(id), JSON.stringify(error));
  });

  test('two drives of one name are an error that lists both', async (t) => {
    const { box, google, root } = await offering(t);
    const twin = google.items.addDrive('SDKs');
    const error = JSON.stringify(await box.fails('install', 'DevKit'));
    assert.ok(error.includes(root.id) && error.includes(twin.id), error);
  });

  test('of names that differ only in case, the exact one is taken', async (t) => {
    const { box, put } = await offering(t);
    put({ 'KIT.zip': 'other', 'Kit.zip': 'other' });
    await installPayload(box, KIT);
  });
});

describe('whole folders', { concurrency: 2 }, () => {
  test('awkward names and empty folders are kept, and native documents left out', async (t) => {
    const { box, google, put } = await driveStudio(t, kit("$(Remote)/it's 100% #1/"));
    const names = ['a & b/c + d.txt', "o'clock.txt", '日本語.txt'];
    for (const name of [...names, 'empty/']) put({ [`it's 100% #1/${name}`]: name });
    google.items.addDocument(google.items.at("SDKs/it's 100% #1"), 'Notes');
    const { path } = await box.install('DevKit');
    assert.deepEqual(installedFiles(path), names);
    for (const name of names) assert.equal(read(path, name), name);
    assert.ok(exists(path, 'empty'));
  });

  for (const name of ['..', '../../outside.txt', '..\\..\\outside.txt']) {
    test(`an item called ${name} stays inside the package`, async (t) => {
      const { box, google, put } = await driveStudio(t, kit('$(Remote)/kit/'));
      put({ 'kit/a.txt': 'a' });
      const folder = google.items.addFolder(google.items.at('SDKs/kit'), name);
      google.items.addFile(folder, 'marker.txt', 'marker');
      const { path } = await box.install('DevKit');
      const markers = Object.keys(snapshot(box.path('home/.local'))).filter((file) => file.endsWith('marker.txt'));
      assert.equal(markers.length, 1);
      assert.ok(box.path('home/.local', markers[0]).startsWith(`${path}/`), markers[0]);
    });
  }

  test('a shortcut back to its own folder ends', async (t) => {
    const { box, google, put } = await driveStudio(t, kit('$(Remote)/kit/'));
    put({ 'kit/a.txt': 'a', 'kit/lib/b.txt': 'b' });
    google.items.addShortcut(google.items.at('SDKs/kit/lib'), 'up', google.items.at('SDKs/kit'));
    assert.deepEqual(installedFiles((await box.install('DevKit')).path), ['a.txt', 'lib/b.txt']);
  });

  test('duplicates in a folder stop the install', async (t) => {
    const { box, google, put } = await driveStudio(t, kit('$(Remote)/kit/'));
    put({ 'kit/a.txt': 'one' });
    google.items.addFile(google.items.at('SDKs/kit'), 'a.txt', 'two');
    assertFields(await box.fails('install', 'DevKit'), { code: 'drive-duplicate-name' });
  });

  test('each file is checked against its checksum', async (t) => {
    const { box, google, put } = await driveStudio(t, kit('$(Remote)/kit/'));
    put({ 'kit/a.txt': 'content' });
    google.inject(isDownload, { corrupt: true, times: Infinity });
    assertFields(await box.fails('install', 'DevKit'), { code: 'hash-mismatch' });
  });
});

describe('downloading', { concurrency: 2 }, () => {
  test('a dropped download resumes, with a token that expired meanwhile', async (t) => {
    const { box, google } = await offering(t);
    google.inject(isDownload, { dropAfter: 100_000 });
    google.inject(isDownload, { before: () => google.oauth.expireAccessTokens() });
    await installPayload(box, KIT);
    assertFields(google.requests.filter(isDownload).at(-1), { status: 206, sent: KIT.zip.length - 100_000 });
  });

  test('content replaced in mid-download is not spliced', async (t) => {
    const { box, google, file } = await offering(t);
    const next = payload();
    google.inject(isDownload, { dropAfter: 100_000 });
    google.inject(isDownload, { before: () => google.items.replace(file, next.zip) });
    await installPayload(box, next);
  });

  for (const absent of ['md5Checksum', 'sha256Checksum']) {
    test(`a wrong download is caught without ${absent}`, async (t) => {
      const { box, google, file } = await offering(t);
      delete file[absent];
      google.inject(isDownload, { corrupt: true, times: Infinity });
      assertFields(await box.fails('install', 'DevKit'), { code: 'hash-mismatch' });
      assert.deepEqual(cachedDownloads(box), []);
    });
  }

  test('a flagged file needs consent, which is sent for that file only', async (t) => {
    const { box, google, file, put } = await offering(t);
    file.abusive = true;
    assertFields(await box.fails('install', 'DevKit'), { hint: /User_GoogleDriveAcknowledgeAbuse/ });
    assert.ok(google.requests.every(({ query }) => !query.acknowledgeAbuse));

    box.env.User_GoogleDriveAcknowledgeAbuse = 'true';
    google.drive.manager = false;
    assertFields(await box.fails('install', 'DevKit'), { code: 'drive-flag-refused' });
    google.drive.manager = true;
    await installPayload(box, KIT);

    const next = payload();
    put({ 'kit.zip': next.zip });
    file.abusive = false;
    google.reset();
    await installPayload(box, next, '--force');
    assert.ok(google.requests.every(({ query }) => !query.acknowledgeAbuse));
  });

  test('a native document is not a package', async (t) => {
    const { box, google, root } = await driveStudio(t, kit('$(Remote)/Notes'));
    google.items.addDocument(root, 'Notes');
    assert.match((await box.fails('install', 'DevKit')).message, /document/i);
  });
});

describe("Drive's errors", { concurrency: 2 }, () => {
  for (const [call, picks] of Object.entries({ listing: isListing, download: isDownload })) {
    test(`a ${call} is retried when throttled or when the server fails`, async (t) => {
      const { box, google } = await offering(t);
      box.env.User_Retries = '8';
      for (const fault of [
        ...['userRateLimitExceeded', 'rateLimitExceeded', 'internalError', 'backendError'].map((r) => driveError(r)),
        driveError('rateLimitExceeded', { status: 429 }),
        { status: 502, body: '<html>Bad Gateway</html>' },
        { status: 504, body: '{"error":{"code":504,"errors":[{}]}}' },
        { hangUp: true },
      ])
        google.inject(picks, fault);
      await installPayload(box, KIT);
    });
  }

  test('each lasting error has its own words, and is not retried', async (t) => {
    const { box, google } = await offering(t);
    for (const [reason, picks, words] of [
      ['downloadQuotaExceeded', isDownload, /quota.*24 hours|quota.*day/i],
      ['quotaExceeded', isDownload, /quota.*24 hours|quota.*day/i],
      ['fileNotDownloadable', isDownload, /document/i],
      ['insufficientPermissions', isListing, /login google/],
      ['accessNotConfigured', isListing, /enable|turn.* on/i],
      ['forbidden', isListing, /access|permission|refuse/i],
      ['supportsTeamDrivesRequired', isListing, /supportsAllDrives/],
      ['badRequest', isListing, /Bad Request/],
    ]) {
      google.reset();
      google.inject(picks, { ...driveError(reason), times: Infinity });
      assert.match(JSON.stringify(await box.fails('install', 'DevKit')), words, reason);
      assert.ok(google.requests.filter(picks).length <= 2, `${reason} was retried`);
    }
  });

  test('throttling that does not end is named', async (t) => {
    const { box, google } = await offering(t);
    google.inject(isDownload, { ...driveError('userRateLimitExceeded'), times: Infinity });
    assertFields(await box.fails('install', 'DevKit'), { code: 'rate-limited' });
  });
});
