import { toFrame, toSeconds } from '../../lib/mash/time.ts'

/** Minutes, seconds and frames, after the hours if there are any. The seconds are real ones at any rate. */
export function timecode(frame: number, fps: number): string {
  const seconds = Math.floor(toSeconds(frame + 0.499, fps))
  const parts = [Math.floor(seconds / 60) % 60, seconds % 60, frame - toFrame(seconds, fps)]
  const hours = seconds >= 3600 ? `${Math.floor(seconds / 3600)}:` : ''
  return hours + parts.map((part) => String(part).padStart(2, '0')).join(':')
}
