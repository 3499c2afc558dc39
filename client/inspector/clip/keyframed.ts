import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import { clamp, type FoundClip } from '../../../lib/edit/clips.ts'
import { keyframeFrames, keyframesOf, partOf, type AnimatedField } from '../../../lib/edit/fields.ts'
import {
  addKeyframe,
  keyframeAt,
  removeKeyframe,
  setEasing,
  setValues,
  valueAt,
} from '../../../lib/edit/keyframes.ts'
import { clipFrames } from '../../../lib/mash/time.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { easings, type Easing } from '../../../lib/scene/animate.ts'
import { define } from '../../shell/define.ts'
import type { Operation } from '../../state/store.ts'
import { colorInput, selectInput } from '../fields.ts'
import { Form, type Actions } from '../form.ts'
import { percent, phrased, sliderInput, type SliderRange } from './controls.ts'
import { clipStyles } from './styles.ts'
import { changeAll, forEach, shared, type View } from './view.ts'

export const ranges = {
  x: percent(-10_000, 10_000, [0, 100], 0.5),
  y: percent(-10_000, 10_000, [0, 100], 0.5),
  width: percent(0, 10_000, [0, 200], 0.5),
  height: percent(0, 10_000, [0, 200], 0.5),
  rotation: { min: -360_000, max: 360_000, usual: [-180, 180], unit: '°' },
  opacity: percent(0, 100),
  gain: percent(0, 100_000, [0, 200]),
} satisfies Record<Exclude<AnimatedField, 'color'>, SliderRange>

const labels: Partial<Record<AnimatedField, string>> = { x: 'positionX', y: 'positionY', gain: 'volume' }

/** One animatable value with its keyframes. It follows the playhead by itself, so the form around it need not. */
export class Keyframed extends Form {
  static override styles = [Form.styles, clipStyles]
  static override properties: PropertyDeclarations = { field: {}, clips: { attribute: false } }

  field: AnimatedField = 'x'
  clips: readonly FoundClip[] = []

  protected readonly editName = 'changeClip'
  private rendered = ''

  protected override connected(): void {
    super.connected()
    this.untilRemoved(
      this.editor.playback.subscribe(
        () => JSON.stringify(this.state) !== this.rendered && this.requestUpdate(),
      ),
    )
  }

  private get fps(): number {
    return this.editor.store.mash.fps
  }

  /** The playhead, or the nearer end of a clip that it is not on. */
  private frameIn({ clip }: FoundClip): number {
    const { start, end } = clipFrames(clip, this.fps)
    return clamp(this.editor.playback.frame, start, end)
  }

  /** The frame of the keyframe whose easing is in force. */
  private easedFrom(found: FoundClip): number {
    const frames = keyframeFrames(found.clip, this.fps, [this.field])
    return frames.findLast((frame) => frame <= this.frameIn(found)) ?? frames[0] ?? 0
  }

  private get state(): {
    value?: string | number
    keyed: boolean
    easing?: string
    previous?: number
    next?: number
  } {
    const { field, fps, clips } = this
    const now = this.editor.playback.frame
    const frames = clips.flatMap(({ clip }) => keyframeFrames(clip, fps, [field])).sort((a, b) => a - b)
    return {
      value: shared(this, (found) => valueAt(found, field, this.frameIn(found), fps)),
      keyed: clips.every((found) => keyframeAt(found.clip, field, this.frameIn(found), fps)),
      easing: shared(
        this,
        (found) => keyframeAt(found.clip, field, this.easedFrom(found), fps)?.easing ?? 'linear',
      ),
      previous: frames.findLast((frame) => frame < now && frame >= 0),
      next: frames.find((frame) => frame > now),
    }
  }

  private atPlayhead(change: (mash: SettledMash, id: string, frame: number) => SettledMash): Operation {
    return forEach(this, (mash, found) => change(mash, found.clip.id, this.frameIn(found)))
  }

  private seek(frame: number | undefined): void {
    if (frame === undefined) return
    this.editor.playback.pause()
    this.editor.playback.seek(frame).catch(this.editor.report)
  }

  private renderKeys(actions: Actions, name: string): TemplateResult {
    const { previous, next, easing } = this.state
    const step = (id: string, frame: number | undefined): TemplateResult =>
      html`<mm-button
        icon=${id === 'previousKeyframeOf' ? 'previous' : 'next'}
        label=${this.phrase(id, { name })}
        ?disabled=${frame === undefined}
        @click=${() => this.seek(frame)}
      ></mm-button>`
    const set = (chosen: string): Operation =>
      forEach(this, (mash, found) =>
        setEasing(mash, found.clip.id, this.field, this.easedFrom(found), chosen as Easing),
      )
    const choices = phrased(this, Object.keys(easings), 'easing')
    return html`<div class="row keys" role="group" aria-label=${name}>
      <span class="physical">${step('previousKeyframeOf', previous)}${step('nextKeyframeOf', next)}</span>
      ${selectInput(this, actions, { label: 'easing', value: easing, set }, choices)}
    </div>`
  }

  private renderRow(actions: Actions): TemplateResult {
    const { field, clips, state } = this
    const label = labels[field] ?? field
    const name = this.phrase(label)
    const animated = clips.some(({ clip }) => keyframesOf(clip, field).length)
    const set = (value: string | number): Operation =>
      animated
        ? this.atPlayhead((mash, id, frame) => setValues(mash, id, { [field]: value }, frame))
        : changeAll(this, { [partOf(field)]: { [field]: value } })
    const toggle = (): void => {
      actions.edit(
        this.atPlayhead((mash, id, frame) =>
          (state.keyed ? removeKeyframe : addKeyframe)(mash, id, field, frame),
        ),
      )
      const [only] = clips
      if (only && clips.length === 1) this.seek(this.frameIn(only))
    }
    const key = html`<mm-button
      icon="keyframe"
      label=${this.phrase('keyframeOf', { name })}
      .pressed=${state.keyed}
      @click=${toggle}
    ></mm-button>`
    const control =
      field === 'color'
        ? html`<div class="row">
            <span class="name">${name}</span>${key}
            ${colorInput(this, actions, { label, value: state.value as string | undefined, set })}
          </div>`
        : sliderInput(
            this,
            actions,
            { label, value: state.value as number | undefined, set, ...ranges[field] },
            key,
          )
    return html`<div>${control}${animated ? this.renderKeys(actions, name) : nothing}</div>`
  }

  protected override render(): TemplateResult {
    this.rendered = JSON.stringify(this.state)
    return html`<fieldset role="none" ?disabled=${this.clips.every(({ track }) => track.locked)}>
      ${this.row((actions) => this.renderRow(actions))}
    </fieldset>`
  }
}

define('mm-keyframed', Keyframed)

export function keyframed({ clips }: View, field: AnimatedField): TemplateResult {
  return html`<mm-keyframed field=${field} .clips=${clips}></mm-keyframed>`
}
