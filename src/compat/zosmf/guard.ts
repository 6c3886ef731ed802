import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { ZosmfError } from './errors.js';
import type { Exchange } from './exchange.js';

const COOKIES = ['LtpaToken2', 'jwtToken', 'apimlAuthenticationToken'];
/** Beyond this many log-ins, the oldest token stops working. */
const MAX_TOKENS = 1000;

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

export function isLoopback(host: string): boolean {
  return (
    host.toLowerCase() === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'))
  );
}

function digest({ user, password }: Credentials): Buffer {
  return createHash('sha256').update(`${user.toUpperCase()}:${password}`).digest();
}

/** Decides who may use the server. */
export class Guard {
  readonly #tokens = new Set<string>();

  constructor(
    private readonly host: string,
    private readonly credentials: Credentials | undefined,
  ) {}

  /** A web page can reach a loopback server under a name of its own, or with a plain form. Neither passes this. */
  checkOrigin(exchange: Exchange): void {
    const name = (exchange.header('Host') ?? '').replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
    if (isLoopback(this.host) && !isLoopback(name))
      throw new ZosmfError(403, 'The Host header does not name this server');
    if (exchange.header('X-CSRF-ZOSMF-HEADER') !== undefined) return;
    const errorMsg = 'IZUG846W: The request was refused, as it lacks the header X-CSRF-ZOSMF-HEADER.';
    throw new ZosmfError(403, errorMsg, { errorID: 'IZUG846W', errorMsg });
  }

  #tokensOf(exchange: Exchange): string[] {
    const cookies = (exchange.header('Cookie') ?? '').split(';').map((cookie) => cookie.trim().split('='));
    const bearer = /^Bearer (\S+)$/i.exec(exchange.header('Authorization') ?? '')?.[1] ?? '';
    return [
      bearer,
      ...cookies.filter(([name]) => COOKIES.includes(name ?? '')).map(([, value]) => value ?? ''),
    ];
  }

  authenticate(exchange: Exchange): void {
    if (!this.credentials || this.#tokensOf(exchange).some((token) => this.#tokens.has(token))) return;
    const encoded = /^Basic (\S+)$/i.exec(exchange.header('Authorization') ?? '')?.[1] ?? '';
    const [user = '', ...rest] = Buffer.from(encoded, 'base64').toString().split(':');
    if (timingSafeEqual(digest({ user, password: rest.join(':') }), digest(this.credentials))) return;
    throw new ZosmfError(
      401,
      'The user, password or token is not valid',
      {},
      { 'WWW-Authenticate': 'Basic realm="recfs"' },
    );
  }

  /** Gives the client a token under each of `cookies`. */
  logIn(exchange: Exchange, cookies: readonly string[]): void {
    const token = randomBytes(32).toString('base64url');
    const [oldest] = this.#tokens.add(token);
    if (oldest && this.#tokens.size > MAX_TOKENS) this.#tokens.delete(oldest);
    const secure = 'encrypted' in exchange.request.socket ? '; Secure' : '';
    exchange.response.setHeader(
      'Set-Cookie',
      cookies.map((name) => `${name}=${token}; Path=/; HttpOnly; SameSite=Strict${secure}`),
    );
  }

  logOut(exchange: Exchange): void {
    for (const token of this.#tokensOf(exchange)) this.#tokens.delete(token);
  }
}
