import { html, type TemplateResult } from 'lit'
import { toSeconds } from '../../lib/mash/time.ts'
import { styleMap } from '../shell/style-map.ts'
import { timecode } from '../player/timecode.ts'

const leastLabelGap = 72

const secondSteps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400]

/** The frames between labels, and how many ticks divide that. */
function stepOf(scale: number, fps: number): [frames: number, ticks: number] {
  const second = 1 / toSeconds(1, fps)
  const whole = Math.round(fps)
  const frames = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30].find(
    (count) => count < whole && whole % count === 0 && count * scale >= leastLabelGap,
  )
  if (frames) return [(frames * second) / whole, frames > 6 ? (frames % 5 ? 6 : 5) : frames]
  const seconds = secondSteps.find((count) => count * second * scale >= leastLabelGap) ?? 43200
  return [seconds * second, seconds === 2 ? 4 : seconds % 30 ? 5 : 6]
}

/** The labels and ticks between two pixels, at `scale` pixels a frame. */
export function rulerMarks(from: number, to: number, scale: number, fps: number): TemplateResult[] {
  const [step, ticks] = stepOf(scale, fps)
  const first = Math.floor(from / scale / step)
  return Array.from({ length: Math.ceil(to / scale / step) - first }, (_, index) => {
    const frame = Math.round((first + index) * step)
    const text = timecode(frame, fps)
    const styles = {
      left: `${frame * scale}px`,
      width: `${step * scale}px`,
      backgroundSize: `${100 / ticks}% 4px`,
    }
    const label = text.endsWith(':00')
      ? text.slice(0, -3)
      : step < fps / 1.5
        ? `${Number(text.slice(-2))}f`
        : text
    return html`<span class="mark" style=${styleMap(styles)}>${label}</span>`
  })
}
