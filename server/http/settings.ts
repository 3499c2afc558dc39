import { isIP } from 'node:net'
import { resolve } from 'node:path'
import { InputError } from '../../lib/errors.ts'
import type { Limits } from '../../lib/mash/limits.ts'
import type { HelperSettings } from '../queue/helper.ts'
import type { RenderSettings } from '../queue/renders.ts'
import { defaultJobSettings } from '../queue/settings.ts'

export interface ServerSettings extends HelperSettings, RenderSettings {
  /** 0 takes any free port. */
  port: number
  host: string
  /** Signs users' tokens. Without it there is one local user, and the host must be loopback. */
  secret?: string
  /** The address that users reach the server at, when a proxy stands before it. */
  publicUrl?: string
  /** The other sites whose pages may call the API. */
  origins: string[]
  /** The most that one user's uploads, mashes and renders may take. */
  quotaBytes: number
  /** For each user, and for each address that has no valid token. */
  requestsPerMinute: number
  /** A signed URL lasts at most this long, and at least half of it. */
  urlSeconds: number
  /** How long finished renders and unfinished uploads are kept. */
  keepSeconds: number
}

export type ServerOptions = Partial<Omit<ServerSettings, 'limits'>> & { limits?: Partial<Limits> }

export const defaultSettings: ServerSettings = {
  ...defaultJobSettings,
  port: 8570,
  host: '127.0.0.1',
  origins: [],
  quotaBytes: Infinity,
  requestsPerMinute: Infinity,
  urlSeconds: 24 * 60 * 60,
  keepSeconds: 7 * 24 * 60 * 60,
  runningRenders: 2,
  niceness: 10,
}

const shortestSecret = 32

/** Takes a host's name or address, with or without the brackets of IPv6. */
export function isLoopback(host: string): boolean {
  const name = host.toLowerCase().replace(/^\[(.*)\]$/, '$1')
  return /(^|\.)localhost\.?$/.test(name) || name === '::1' || (isIP(name) === 4 && name.startsWith('127.'))
}

export function checkSecret(secret: string | undefined, need: string): asserts secret is string {
  if (secret && secret.length >= shortestSecret) return
  throw new InputError(
    `${secret ? 'The secret is too short' : need}. Set MEDIA_MASHER_SECRET to ${shortestSecret} or more random characters, ` +
      'as from: openssl rand -hex 32',
  )
}

function webUrl(text: string, name: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && /^https?:$/.test(url.protocol)) return url
  throw new InputError(`${name}: found "${text}", but expected an address such as https://example.com`)
}

export function withDefaults<Settings extends { data: string; limits: Limits }>(
  defaults: Settings,
  options: ServerOptions,
): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const settings = { ...defaults, ...Object.fromEntries(given) }
  return { ...settings, data: resolve(settings.data), limits: { ...defaults.limits, ...options.limits } }
}

/** Fills in the defaults, and refuses what would leave users' files open to others. */
export function settleSettings(options: ServerOptions): ServerSettings {
  const settings = withDefaults(defaultSettings, options)
  const { host, port, secret } = settings
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw new InputError(`--port: found ${port}, but expected a whole number from 0 to 65535`)
  const origins = settings.origins.map((text) =>
    text === '*' ? text : webUrl(text, 'MEDIA_MASHER_ORIGINS').origin,
  )
  const publicUrl = settings.publicUrl ? webUrl(settings.publicUrl, 'MEDIA_MASHER_PUBLIC_URL') : undefined
  const exposure =
    (!isLoopback(host) && `Serving on "${host}"`) ||
    (publicUrl && !isLoopback(publicUrl.hostname) && 'A public URL') ||
    (origins.includes('*') && 'Allowing every origin')
  if (exposure || secret) checkSecret(secret, `${exposure} needs a secret`)
  return {
    ...settings,
    origins,
    publicUrl: publicUrl && publicUrl.origin + publicUrl.pathname.replace(/\/+$/, ''),
  }
}
