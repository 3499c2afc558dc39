import { html, nothing, type TemplateResult } from 'lit'
import { clamp } from '../../lib/edit/clips.ts'
import { toFrame } from '../../lib/mash/time.ts'
import type { SettledClip } from '../../lib/mash/types.ts'
import { numberAt } from '../../lib/scene/animate.ts'
import { styleMap } from '../shell/style-map.ts'

/** How high a gain is drawn, from 0 to 1: no change is half way, and the top is four times, or +12 dB. */
export function levelOf(gain: number): number {
  return Math.min(1, Math.sqrt(gain) / 2)
}

export function gainOf(level: number): number {
  // No change has a little reach, so that it can be found again.
  return Math.abs(level - 0.5) < 0.02 ? 1 : Number(((clamp(level, 0, 1) * 2) ** 2).toFixed(3))
}

export interface EnvelopeView {
  clip: SettledClip
  fps: number
  pixelsPerSecond: number
  /** The pixels to draw, from the clip's start. */
  from: number
  to: number
  /** The clip's box, which ends in the middle of a transition, from the clip's start. */
  inset: number
  width: number
  /** Whether it has handles. */
  editable: boolean
}

const handleInset = 14

function renderHandles({ clip, fps, pixelsPerSecond, from, to, inset, width }: EnvelopeView): TemplateResult {
  const { gain = 1, fadeIn = 0, fadeOut = 0 } = clip.content ?? {}
  const length = clip.duration * pixelsPerSecond
  const at = (x: number, level: number): Record<string, string> => ({
    left: `${x}px`,
    top: `${(1 - level) * 100}%`,
  })
  const inside = (x: number, margin = handleInset): number => clamp(x, inset + margin, inset + width - margin)
  const start = toFrame(clip.start, fps)
  const levels = Array.isArray(gain)
    ? gain
        .filter(({ time }) => time * pixelsPerSecond >= from && time * pixelsPerSecond <= to + 1)
        .slice(0, 100)
        .map(
          ({ time, value }) =>
            html`<i
              class="dot"
              data-grip="gainKeyframe"
              data-frame=${start + toFrame(time, fps)}
              style=${styleMap(at(inside(time * pixelsPerSecond, 5), levelOf(value)))}
            ></i>`,
        )
    : html`<i
        class="dot"
        data-grip="gain"
        style=${styleMap(at(inside(from + (to - from) * (from ? 0.5 : 0.3)), levelOf(gain)))}
      ></i>`
  return html`${levels}
    <i class="dot" data-grip="fadeIn" style=${styleMap(at(inside(fadeIn * pixelsPerSecond), 0.88))}></i>
    <i
      class="dot"
      data-grip="fadeOut"
      style=${styleMap(at(inside(length - fadeOut * pixelsPerSecond), 0.88))}
    ></i>`
}

/** The line of a clip's loudness with its fades, and the handles that change them. */
export function renderEnvelope(view: EnvelopeView): unknown {
  const { clip, pixelsPerSecond, from, to, editable } = view
  const { gain = 1, fadeIn = 0, fadeOut = 0 } = clip.content ?? {}
  if (!editable && gain === 1 && !fadeIn && !fadeOut) return nothing
  const ramp = (elapsed: number, length: number): number => (length ? clamp(elapsed / length, 0, 1) : 1)
  const count = Math.ceil((to - from) / 3)
  const points = Array.from({ length: count + 1 }, (_, index) => {
    const time = (from + ((to - from) * index) / count) / pixelsPerSecond
    const heard = numberAt(gain, time) * ramp(time, fadeIn) * ramp(clip.duration - time, fadeOut)
    return `${index},${(1 - levelOf(heard)).toFixed(3)}`
  }).join(' ')
  return html`<svg
      class="envelope"
      viewBox="0 0 ${count} 1"
      preserveAspectRatio="none"
      style=${styleMap({ left: `${from}px`, width: `${to - from}px` })}
    >
      <polyline points=${points}></polyline>
    </svg>
    ${editable ? renderHandles(view) : nothing}`
}
