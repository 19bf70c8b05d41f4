// Google's authorisation and token endpoints, for a desktop client and a service account.
import { createHash, generateKeyPairSync, randomBytes, verify } from 'node:crypto';
import { json } from '../loopback.js';

export const READ_ONLY_SCOPE = 'https://www.googleapis.com/auth/drive.readonly';

const CLIENT_ID = '1-test.apps.example.test';
const AGENT = 'agent@project.example.test';
const KEY_ID = 'key-1';

// Making an RSA key is slow, so the tests of one file share it.
let agentKeys;

export class OAuth {
  /** Who signs in. */
  email = 'user@studio.test';
  /** What happens at the consent page: allow, ignore, untick (the scope), forge (the state), or an error's code. */
  consent = 'allow';
  /** Seconds that an access token lasts. */
  lifetime = 3600;
  /** Everything that must never be shown or logged. */
  secrets = [];
  clientSecret = this.#secret('client-secret');
  #codes = new Map();
  #accessTokens = new Map();
  #refreshTokens = new Map();
  #url;

  constructor(url) {
    this.#url = url;
  }

  clientJson() {
    const addresses = { auth_uri: `${this.#url()}/auth`, token_uri: `${this.#url()}/token` };
    const client = { client_id: CLIENT_ID, project_id: 'project', client_secret: this.clientSecret };
    return { installed: { ...client, ...addresses, redirect_uris: ['http://localhost'] } };
  }

  serviceAccountJson() {
    agentKeys ??= generateKeyPairSync('rsa', { modulusLength: 2048 });
    const private_key = agentKeys.privateKey.export({ type: 'pkcs8', format: 'pem' });
    this.secrets.push(private_key.split('\n')[5]);
    const token_uri = `${this.#url()}/token`;
    return { type: 'service_account', client_email: AGENT, private_key, private_key_id: KEY_ID, token_uri };
  }

  /** The { email, scope } that an access token stands for, while it is good. */
  grantOf(token) {
    const grant = this.#accessTokens.get(token);
    return grant?.expires > Date.now() ? grant : undefined;
  }

  expireAccessTokens() {
    this.#accessTokens.clear();
  }

  /** Ends the grant on every machine. */
  revoke() {
    this.#accessTokens.clear();
    this.#refreshTokens.clear();
  }

  answer({ method, path, query, headers, body }) {
    if (path === '/auth') return this.#authorize(query);
    if (method !== 'POST' || !['/token', '/revoke'].includes(path)) return { status: 404, body: 'Not Found' };
    if (!headers['content-type']?.startsWith('application/x-www-form-urlencoded')) return refuse('invalid_request');

    const form = { ...basicCredentials(headers), ...Object.fromEntries(new URLSearchParams(body)) };
    if (path === '/token') return this.#token(form);
    if (!this.#refreshTokens.has(form.token) && !this.grantOf(form.token)) return refuse('invalid_token');
    this.revoke();
    return json(200, {});
  }

  #authorize(query) {
    const page = (status, text) => ({ status, headers: { 'content-type': 'text/html' }, body: `<h1>${text}</h1>` });
    if (query.client_id !== CLIENT_ID) return page(401, 'invalid_client');
    if (!/^http:\/\/127\.0\.0\.1:\d+(\/|$)/.test(query.redirect_uri)) return page(400, 'redirect_uri_mismatch');
    const pkce = query.code_challenge_method === 'S256' && /^[\w-]{43}$/.test(query.code_challenge);
    if (query.response_type !== 'code' || !query.scope || !query.state || !pkce) return page(400, 'invalid_request');
    if (this.consent === 'ignore') return page(200, 'Choose an account');

    const back = new URL(query.redirect_uri);
    back.searchParams.set('state', this.consent === 'forge' ? 'another-state' : query.state);
    if (['allow', 'untick', 'forge'].includes(this.consent)) {
      const code = this.#secret('4/code');
      this.#codes.set(code, { ...query, scope: this.consent === 'untick' ? 'openid' : query.scope });
      back.searchParams.set('code', code);
    } else back.searchParams.set('error', this.consent);
    return { status: 302, headers: { location: back.href } };
  }

  #token(form) {
    if (form.grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer') return this.#serviceAccount(form.assertion);
    if (!form.client_secret) return refuse('invalid_request', 'client_secret is missing.');
    if (form.client_id !== CLIENT_ID || form.client_secret !== this.clientSecret)
      return refuse('invalid_client', 'Unauthorized', 401);
    if (form.grant_type === 'authorization_code') return this.#redeem(form);
    if (form.grant_type !== 'refresh_token') return refuse('unsupported_grant_type');

    const grant = this.#refreshTokens.get(form.refresh_token);
    return grant ? this.#issue(grant) : refuse('invalid_grant', 'Token has been expired or revoked.');
  }

  #redeem({ code, code_verifier = '', redirect_uri }) {
    const asked = this.#codes.get(code);
    if (!this.#codes.delete(code)) return refuse('invalid_grant', 'Malformed auth code.');
    if (redirect_uri !== asked.redirect_uri) return refuse('redirect_uri_mismatch');
    const challenge = createHash('sha256').update(code_verifier).digest('base64url');
    if (!/^[\w.~-]{43,128}$/.test(code_verifier) || challenge !== asked.code_challenge)
      return refuse('invalid_grant', 'Invalid code verifier.');

    this.secrets.push(code_verifier);
    const [grant, refresh_token] = [{ email: this.email, scope: asked.scope }, this.#secret('1//refresh')];
    this.#refreshTokens.set(refresh_token, grant);
    return this.#issue(grant, { refresh_token });
  }

  #serviceAccount(assertion = '') {
    const parts = assertion.split('.');
    const [head, body, signature] = parts.map((part) => Buffer.from(part, 'base64url'));
    const signed = Buffer.from(parts.slice(0, 2).join('.'));
    if (!agentKeys || !signature || !verify('sha256', signed, agentKeys.publicKey, signature))
      return refuse('invalid_grant', 'Invalid JWT Signature.');

    const [{ alg, kid = KEY_ID }, { iss, aud, iat, exp, scope }] = [JSON.parse(head), JSON.parse(body)];
    const now = Date.now() / 1000;
    if (alg !== 'RS256' || kid !== KEY_ID || iss !== AGENT) return refuse('invalid_grant', 'Account not found');
    if (aud !== `${this.#url()}/token` || !(iat < now + 60 && exp > now && exp - iat <= 3600))
      return refuse('invalid_grant', 'Invalid JWT: check the aud, iat and exp claims.');
    return scope ? this.#issue({ email: AGENT, scope }, { scope: undefined }) : refuse('invalid_scope');
  }

  #issue(grant, more) {
    const access_token = this.#secret('access');
    this.#accessTokens.set(access_token, { ...grant, expires: Date.now() + 1000 * this.lifetime });
    return json(200, { access_token, expires_in: this.lifetime, scope: grant.scope, token_type: 'Bearer', ...more });
  }

  #secret(kind) {
    const random = randomBytes(16).toString('hex');
    this.secrets.push(random);
    return `${kind}-${random}`;
  }
}

const refuse = (error, error_description = 'Bad Request', status = 400) => json(status, { error, error_description });

function basicCredentials({ authorization }) {
  if (!authorization?.startsWith('Basic ')) return {};
  const [client_id, client_secret] = atob(authorization.slice(6)).split(':').map(decodeURIComponent);
  return { client_id, client_secret };
}
