import { sourceTimeSlack } from '../../lib/mash/time.ts'
import { frameTimes, packetIndex, type PacketIndex } from '../media/packets.ts'
import type { MediaFile } from '../media/types.ts'

/** The contract's slack, and enough more that an exact tie survives rounding to microseconds. */
export const frameSlack = sourceTimeSlack + 5e-6

/** The index of the last of the sorted `times` that is at most `time`, or -1. */
export function lastAtMost(times: Float64Array, time: number): number {
  let [low, high] = [0, times.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (times[middle]! <= time) low = middle + 1
    else high = middle
  }
  return low - 1
}

/** When a video's frames show, in seconds from its start. */
export class FrameIndex {
  readonly times: Float64Array
  readonly keyTimes: Float64Array

  private constructor(readonly packets: PacketIndex) {
    this.times = frameTimes(packets)
    this.keyTimes = packets.time.filter((_, at) => packets.key[at]).sort()
  }

  static async read(file: MediaFile, cacheDirectory?: string): Promise<FrameIndex> {
    return new FrameIndex(await packetIndex(file, { cacheDirectory }))
  }

  /** The number of the frame that shows at a source time. */
  frameAt(time: number): number {
    return Math.max(0, lastAtMost(this.times, time + frameSlack))
  }

  /** The timestamp of the frame that shows at a source time. */
  shownAt(time: number): number {
    return this.times[this.frameAt(time)] ?? 0
  }

  /** Where decoding must start to reach a source time. */
  keyBefore(time: number): number {
    return this.keyTimes[lastAtMost(this.keyTimes, time + frameSlack)] ?? 0
  }

  nearestKey(time: number): number {
    const before = lastAtMost(this.keyTimes, time)
    const [early = -Infinity, late = Infinity] = [this.keyTimes[before], this.keyTimes[before + 1]]
    return time - early <= late - time ? early : late
  }
}
