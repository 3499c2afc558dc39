import { InputError } from '../errors.ts'

export const defaultLimits = {
  mashBytes: 20_000_000,
  mashDepth: 32,
  clips: 20_000,
  tracks: 200,
  seconds: 12 * 60 * 60,
  side: 8192,
  fps: 120,
  uploadBytes: 20_000_000_000,
  imagePixels: 200_000_000,
  waitingRenders: 100,
}

export type Limits = typeof defaultLimits

/** Refuses a `value` past the limit called `name`; `subject` says what was measured. */
export function checkLimit(limits: Limits, name: keyof Limits, value: number, subject: string): void {
  if (value <= limits[name]) return
  throw new InputError(
    `${subject} is ${value}, past the "${name}" limit of ${limits[name]}`,
    'limit_exceeded',
  )
}
