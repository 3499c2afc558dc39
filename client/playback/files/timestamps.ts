import { sourceTimeSlack } from '../../../lib/mash/time.ts'

// A timestamp that equals the limit counts, though both are rounded quotients.
const tieSlack = 5e-6

/** The latest timestamp that a frame may have and still show at `time`. */
export function latestTimestamp(time: number): number {
  return time + sourceTimeSlack + tieSlack
}
