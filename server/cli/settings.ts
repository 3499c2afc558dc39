import { InputError } from '../../lib/errors.ts'
import type { ServerOptions } from '../http/index.ts'
import { limitsFrom } from './limits.ts'

type Reader<Value> = [expected: string, read: (text: string) => Value | undefined]

const text: Reader<string> = ['text', (given) => given]
const list: Reader<string[]> = ['a list', (given) => given.split(/[\s,]+/).filter(Boolean)]
const amount: Reader<number> = [
  'a number above 0',
  (given) => (Number(given) > 0 ? Number(given) : undefined),
]
const count: Reader<number> = [
  'a whole number above 0',
  (given) => (/^[1-9]\d*$/.test(given) ? Number(given) : undefined),
]
const niceness: Reader<number> = [
  'a whole number from 0 to 19',
  (given) => (/^1?\d$/.test(given) ? Number(given) : undefined),
]
const flag: Reader<boolean> = [
  'true or false',
  (given) => (/^(true|1|false|0)$/i.test(given) ? /^[t1]/i.test(given) : undefined),
]
const levels = ['debug', 'info', 'warn', 'error', 'silent']
const level: Reader<string> = [
  `one of ${levels.join(', ')}`,
  (given) => levels.find((name) => name === given),
]

/** Each is set by a variable: `quotaBytes` by MEDIA_MASHER_QUOTA_BYTES, and so on. */
const readers: { [Name in keyof ServerOptions]: Reader<ServerOptions[Name]> } = {
  data: text,
  storage: text,
  redis: text,
  redisPrefix: text,
  secret: text,
  publicUrl: text,
  origins: list,
  quotaBytes: amount,
  requestsPerMinute: count,
  urlSeconds: amount,
  keepSeconds: amount,
  cacheBytes: amount,
  allowPrivateAddresses: flag,
  downloadBytes: amount,
  downloadSeconds: amount,
  concurrency: count,
  runningRenders: count,
  niceness,
  attempts: count,
  retrySeconds: amount,
  lockSeconds: amount,
  logLevel: level,
}

/** The settings of `serve` and `worker`. A flag wins over its variable. */
export function settingsFrom(environment: NodeJS.ProcessEnv, flags: ServerOptions): ServerOptions {
  const settings: Record<string, unknown> = { limits: limitsFrom(environment) }
  for (const [name, [expected, read]] of Object.entries<Reader<unknown>>(readers)) {
    const variable = `MEDIA_MASHER_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`
    const given = environment[variable]
    if (!given) continue
    settings[name] = read(given)
    if (settings[name] === undefined)
      throw new InputError(`${variable}: found "${given}", but expected ${expected}`)
  }
  for (const [name, value] of Object.entries(flags)) {
    if (value === '') throw new InputError(`--${name}: it is empty`, 'usage')
    settings[name] = value ?? settings[name]
  }
  return settings
}
