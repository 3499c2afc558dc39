import { createHmac, timingSafeEqual } from 'node:crypto'
import { HttpError } from './errors.ts'

/** What a URL lets its holder have: one key of storage, or the keys in one folder. */
export interface Grant {
  key: string
  mimeType: string
  /** Makes `key` a sequence's folder. */
  sequence?: { format: string; frames: number }
}

const pathPattern = /\/api\/files\/([\w-]+)\.[\w-]+\//

function decode(payload: string): Grant & { expires: number } {
  return JSON.parse(Buffer.from(payload, 'base64url').toString()) as Grant & { expires: number }
}

/** The key that a URL of this server names, whether or not it is still valid. It proves nothing. */
export function keyInUrl(url: string): string | undefined {
  try {
    return String(decode(pathPattern.exec(url)?.[1] ?? '').key)
  } catch {
    return undefined
  }
}

export class UrlSigner {
  constructor(
    private readonly key: string,
    private readonly seconds: number,
  ) {}

  /** It moves in steps, so that a file keeps its URL for a while and browsers can cache it. */
  expiry(): number {
    const step = this.seconds * 500
    return (Math.floor(Date.now() / step) + 2) * step
  }

  private signature(payload: string): string {
    return createHmac('sha256', this.key).update(payload).digest('base64url')
  }

  /** Gives the URL under which the grant's files are found by name. */
  folderUrl(base: string, grant: Grant, expires = this.expiry()): string {
    const payload = Buffer.from(JSON.stringify({ ...grant, expires })).toString('base64url')
    return `${base}/api/files/${payload}.${this.signature(payload)}/`
  }

  verify(token: string): Grant & { expires: number } {
    const [payload = ''] = token.split('.')
    const given = Buffer.from(token)
    const right = Buffer.from(`${payload}.${this.signature(payload)}`)
    if (given.length !== right.length || !timingSafeEqual(given, right))
      throw new HttpError(403, 'bad_signature', 'This URL was not signed by this server')
    const grant = decode(payload)
    if (Date.now() > grant.expires) throw new HttpError(403, 'url_expired', 'This URL has expired')
    return grant
  }
}
