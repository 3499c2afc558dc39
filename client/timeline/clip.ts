import { html, nothing, type TemplateResult } from 'lit'
import { clamp } from '../../lib/edit/clips.ts'
import { animatedFields, keyframeFrames } from '../../lib/edit/fields.ts'
import { toHex } from '../../lib/mash/color.ts'
import { defaults } from '../../lib/mash/defaults.ts'
import { sourceKey } from '../../lib/mash/sources.ts'
import { clipFrames, toSeconds } from '../../lib/mash/time.ts'
import type { SettledClip, SettledTrack } from '../../lib/mash/types.ts'
import { colorAt } from '../../lib/scene/animate.ts'
import { styleMap } from '../shell/style-map.ts'
import type { Editor } from '../state/editor.ts'
import { clipKind, clipName, describeClip, missingSource } from './describe.ts'
import { renderEnvelope } from './envelope.ts'
import { renderFilmstrip, renderWaveform } from './previews.ts'

export interface ClipView {
  clip: SettledClip
  /** The clip's element id, for the list's active option. */
  id: string
  /** Pixels a frame. */
  scale: number
  /** Where the clip's first frame is, in pixels. Its box starts `inset` later, in the middle of a transition. */
  origin: number
  inset: number
  width: number
  /** The frames of its own transition, and whether that comes from another clip. */
  transition: number
  joined: boolean
  /** The pixels worth drawing, from the clip's first frame. */
  from: number
  to: number
  /** 0 when there is no preview. */
  previewHeight: number
  selected: boolean
  /** Whether it is the only selected clip, on a track that is not locked. */
  editable: boolean
  lifted: boolean
}

const leastLabelWidth = 36
const leastHandlesWidth = 64
const leastKeyframeGap = 7

function renderKeyframes(
  { clip, scale, from, to, inset, width }: ClipView,
  fps: number,
  audible: boolean,
): unknown {
  const { start, end } = clipFrames(clip, fps)
  // Gain has its keyframes on its own line.
  const fields = animatedFields.filter((field) => field !== 'gain' || !audible)
  let last = -Infinity
  return keyframeFrames(clip, fps, fields).map((frame) => {
    const x = (frame - start) * scale
    if (frame < start || frame > end || x < from - 1 || x > to + 1 || x - last < leastKeyframeGap)
      return nothing
    last = x
    const left = `${clamp(x, inset + 9, inset + width - 11)}px`
    return html`<i class="key" data-grip="keyframe" data-frame=${frame} style=${styleMap({ left })}></i>`
  })
}

function renderPreview(editor: Editor, view: ClipView, kind: string): TemplateResult {
  const { sources, store } = editor
  const { clip, scale, inset, from, to, previewHeight: height } = view
  const content = clip.content ?? {}
  const source = sourceKey(content)
  const facts = source && sources.factsOf(source)
  if (!source || !facts) {
    const background = source ? undefined : toHex(colorAt(content.color ?? defaults.content.color, 0))
    return html`<div class="preview" style=${styleMap({ background })}></div>`
  }
  const { fps } = store.mash
  const pixelsPerSecond = scale / toSeconds(1, fps)
  const strip = { sources, source, facts, content, pixelsPerSecond, from, to, height }
  const audible = facts.hasAudio && !content.muted
  const editable = view.editable && view.width >= leastHandlesWidth
  const shift = styleMap({ left: `${-inset}px` })
  return html`<div class="preview">
      ${kind === 'audio' ? nothing : html`<div class="strip" style=${shift}>${renderFilmstrip(strip)}</div>`}
      ${audible ? html`<div class="strip wave" style=${shift}>${renderWaveform(strip)}</div>` : nothing}
    </div>
    ${
      audible
        ? html`<div class="strip sound" style=${shift}>
            ${renderEnvelope({ clip, fps, pixelsPerSecond, from, to, inset, width: view.width, editable })}
          </div>`
        : nothing
    }`
}

function renderLabel(editor: Editor, clip: SettledClip, track: SettledTrack, icon: string): TemplateResult {
  const { speed = 1, muted } = clip.content ?? {}
  const missing = icon === 'clipMissing'
  const source = sourceKey(clip.content)
  const preparing = source && editor.sync.session.library.awaitsProxy(source)
  const notes = [
    missing && editor.phrase('clipMissing'),
    preparing && editor.phrase('clipPreparing'),
    speed !== 1 && `${Number(speed.toFixed(2))}×`,
  ]
  return html`<div class="label">
    <mm-icon class="kind" name=${icon}></mm-icon>
    <span class="text" dir="auto" data-notes=${notes.map((note) => (note ? `${note} · ` : '')).join('')}
      >${clipName(editor, clip, track)}</span
    >
    ${clip.effects?.length ? html`<mm-icon name="clipEffects"></mm-icon>` : nothing}
    ${muted ? html`<mm-icon name="muteTrackOn"></mm-icon>` : nothing}
  </div>`
}

function renderTransition(
  editor: Editor,
  { clip, origin, scale, transition, joined, selected }: ClipView,
): unknown {
  const width = transition * scale
  if (!transition || width < 4) return nothing
  return html`<div
    class="transition"
    aria-hidden="true"
    title=${editor.phrase(clip.transition?.type ?? defaults.transition.type)}
    data-clip=${clip.id}
    data-grip="transition"
    ?data-selected=${selected}
    style=${styleMap({ left: `${origin}px`, width: `${width}px` })}
  >
    ${joined ? html`<i data-grip="transitionStart"></i>` : nothing}<i data-grip="transitionEnd"></i>
  </div>`
}

export function renderClip(editor: Editor, track: SettledTrack, view: ClipView): TemplateResult {
  const { clip, origin, inset, width, previewHeight, selected } = view
  const kind = clipKind(editor, clip, track)
  const missing = missingSource(editor, clip)
  const source = sourceKey(clip.content)
  const audible = Boolean(
    previewHeight && source && editor.sources.factsOf(source)?.hasAudio && !clip.content?.muted,
  )
  const roomy = width >= leastLabelWidth
  return html`<div
      id=${view.id || nothing}
      class="clip"
      role="option"
      aria-label=${describeClip(editor, clip, track)}
      aria-selected=${selected}
      title=${(missing && editor.sources.faultOf(missing)) ?? clipName(editor, clip, track)}
      data-clip=${clip.id}
      data-kind=${missing ? 'missing' : kind}
      ?data-lifted=${view.lifted}
      ?data-narrow=${!roomy}
      style=${styleMap({ left: `${origin + inset}px`, width: `${width}px`, '--inset': `${view.transition * view.scale - inset}px` })}
    >
      ${roomy ? renderLabel(editor, clip, track, missing ? 'clipMissing' : `${kind}Clip`) : nothing}
      ${previewHeight && !missing ? renderPreview(editor, view, kind) : nothing}
      ${
        missing && previewHeight && width > 90 && editor.sync.can('upload')
          ? html`<span class="relink" data-grip="relink">${editor.phrase('relink')}</span>`
          : nothing
      }
      ${
        roomy
          ? html`<div class="strip keys" style=${styleMap({ left: `${-inset}px` })}>
              ${renderKeyframes(view, editor.store.mash.fps, audible)}
            </div>`
          : nothing
      }
      <i data-grip="start"></i><i data-grip="end"></i>
    </div>
    ${renderTransition(editor, view)}`
}
