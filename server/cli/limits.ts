import { InputError } from '../../lib/errors.ts'
import { defaultLimits, type Limits } from '../../lib/mash/limits.ts'

/** Each limit is set by a variable: `mashBytes` by MEDIA_MASHER_LIMIT_MASH_BYTES, and so on. */
export function limitsFrom(environment: NodeJS.ProcessEnv): Limits {
  const limits = { ...defaultLimits }
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const variable = `MEDIA_MASHER_LIMIT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`
    const text = environment[variable]
    if (!text) continue
    if (!(Number(text) > 0))
      throw new InputError(`${variable}: found "${text}", but expected a number above 0`)
    limits[name] = Number(text)
  }
  return limits
}
