import { createHash } from 'node:crypto'
import type { Step } from './run.ts'
import type { RenderPart } from './types.ts'
import { rendererVersion } from './version.ts'

export interface Part extends RenderPart {
  /** Whether it is made of a source's own packets. Making it again costs no more than the cache would. */
  copied?: boolean
  render(file: string, step: Step): Promise<void>
}

/** `facts` is all that the part's bytes depend on, besides the programs that make them. */
export async function partKey(kind: RenderPart['kind'], facts: unknown): Promise<string> {
  const whole = JSON.stringify([await rendererVersion(), facts])
  return `${kind}-${createHash('sha256').update(whole).digest('hex').slice(0, 40)}`
}

/** Times of the same moment differ in their last bits with where a clip sits. Rounding makes them one. */
export function roundNumbers(_key: string, value: unknown): unknown {
  return typeof value === 'number' ? Math.round(value * 1e6) / 1e6 : value
}
