import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import { frameCount } from '../../lib/mash/settle.ts'
import { findMedia, parseSourceKey, sourceKey } from '../../lib/mash/sources.ts'
import type { SourceKey } from '../../lib/mash/types.ts'
import { toFramePoint, type Point } from '../../lib/scene/geometry.ts'
import type { Box } from '../../lib/scene/types.ts'
import '../controls/button.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { styleMap } from '../shell/style-map.ts'
import { viewOf } from '../timeline/view.ts'
import { editName, startDrag, type Grip } from './drag.ts'
import { overlayStyles } from './overlay-styles.ts'
import { setBox } from './set-box.ts'
import { isOn, showingAt, type Showing } from './showing.ts'
import type { Lines, Side } from './transform.ts'

// prettier-ignore
const sides: Side[] = [[0, -1], [1, 0], [0, 1], [-1, 0], [-1, -1], [1, -1], [-1, 1], [1, 1]]
const cursors = ['ew-resize', 'nwse-resize', 'ns-resize', 'nesw-resize']
const arrows: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
}
/** The share of the frame that an arrow key moves by; Shift makes it ten times that. */
const keyStep = 0.005

const percent = (share: number): string => `${share * 100}%`

/** Lies over the picture: selects, moves, resizes and turns what shows, and says what is missing. */
export class Overlay extends EditorElement {
  static override styles = [controlStyles, overlayStyles]
  static override properties: PropertyDeclarations = { guides: { state: true } }

  private guides?: Lines
  private cancelDrag?: () => void

  private get frame(): number {
    const { playback, store } = this.editor
    return Math.min(playback.frame, frameCount(store.mash) - 1)
  }

  protected override connected(): void {
    const { playback, store, sources, sync } = this.editor
    this.watch(sync, () => sync.revision)
    this.watch(store)
    this.watch(sources)
    this.watch(playback, () => [playback.playing || playback.frame, ...this.faulty()])
    this.untilRemoved(() => this.cancelDrag?.())
  }

  protected override render(): TemplateResult {
    const { guides } = this
    const { sync } = this.editor
    const { width, height } = this.editor.store.mash
    const selected = this.editor.playback.playing ? [] : this.selected()
    const guide = (place: Record<string, string>): unknown =>
      html`<i class="guide" style=${styleMap(place)}></i>`
    const faulty = this.faulty()
    const preparing = faulty.length && faulty.every((source) => sync.session.library.awaitsProxy(source))
    return html`<div
        class="surface ${preparing ? 'preparing' : ''}"
        role="application"
        tabindex="0"
        aria-label=${this.phrase('picture')}
        aria-describedby="help"
        @pointerdown=${(event: PointerEvent) => this.press(event, 'move')}
        @keydown=${(event: KeyboardEvent) => this.key(event, 'move')}
        @dblclick=${this.editText}
        @focusout=${() => this.editor.store.endMerge()}
      >
        ${selected.map(({ box }) => this.renderBox(box, selected.length === 1))}
        ${guides?.x.map((x) => guide({ left: percent(x / width), width: '1px' }))}
        ${guides?.y.map((y) => guide({ top: percent(y / height), height: '1px' }))}
      </div>
      <span id="help" hidden>${this.phrase('pictureHelp')}</span>
      <div class="faults">${faulty.map((source) => this.renderFault(source))}</div>`
  }

  private showing(): Showing[] {
    const { store, sources } = this.editor
    return showingAt(store.mash, this.frame, (source) => sources.factsOf(source))
  }

  private editable(): Showing[] {
    return this.showing().filter(({ layer, track }) => layer && !track.locked)
  }

  private selected(among = this.editable()): Showing[] {
    return among.filter(({ clip }) => this.editor.store.selection.includes(clip.id))
  }

  private faulty(): SourceKey[] {
    const used = this.showing().flatMap(({ clip, layer }) => [
      sourceKey(clip.content),
      layer?.mask.kind === 'image' ? layer.mask.source : undefined,
    ])
    return [...new Set(used)].filter(
      (source): source is SourceKey => !!source && !!this.editor.sources.faultOf(source),
    )
  }

  private renderFault(source: SourceKey): TemplateResult {
    const { sources, sync, report } = this.editor
    const isMissing = !sources.factsOf(source)
    const relinks = isMissing && sync.can('upload')
    const { mediaId, src } = parseSourceKey(source)
    const name = src ?? (findMedia(this.editor.store.mash, mediaId)?.label || mediaId!)
    if (sync.session.library.awaitsProxy(source))
      return html`<div class="fault" role="status">
        <span dir="auto">${this.phrase('preparingPreview', { name })}</span>
      </div>`
    const text = this.phrase(isMissing ? 'fileMissing' : 'fileUnplayable', { name })
    return html`<div class="fault">
      <span dir="auto" title=${sources.faultOf(source)!}>${text}</span>
      <mm-button name="tryAgain" labelled @click=${() => sources.retry(source)}></mm-button>
      ${relinks ? html`<mm-button name="relink" labelled @click=${() => sync.relink(source).catch(report)}></mm-button>` : nothing}
    </div>`
  }

  private renderBox(box: Box, withHandles: boolean): TemplateResult {
    const { width, height } = this.editor.store.mash
    const place = {
      left: percent(box.x / width),
      top: percent(box.y / height),
      width: percent(box.width / width),
      height: percent(box.height / height),
      rotate: `${box.rotation}deg`,
    }
    return html`<div class="box" style=${styleMap(place)}>
      ${withHandles ? this.renderHandles(box) : nothing}
    </div>`
  }

  private renderHandles(box: Box): unknown {
    const { width, height } = this.editor.store.mash
    const scale = width / (this.clientWidth || width)
    const [x, y] = toFramePoint(box, [0, -box.height / 2 - 24 * scale])
    const hasRoom = x >= 0 && x <= width && y >= 0 && y <= height
    const handle = (
      grip: Grip,
      kind: string,
      place: Record<string, string>,
      value?: number,
    ): TemplateResult => {
      const isSlider = value !== undefined
      return html`<div
        class="handle ${kind}"
        style=${styleMap(place)}
        role=${isSlider ? 'slider' : nothing}
        tabindex=${isSlider ? 0 : nothing}
        aria-label=${isSlider ? this.phrase(editName(grip)) : nothing}
        aria-valuenow=${value ?? nothing}
        aria-valuemin=${isSlider ? Math.min(value, grip === 'rotate' ? -360 : 0) : nothing}
        aria-valuemax=${isSlider ? Math.max(value, 360) : nothing}
        @pointerdown=${(event: PointerEvent) => this.press(event, grip)}
        @keydown=${(event: KeyboardEvent) => this.key(event, grip)}
      ></div>`
    }
    const sideHandles = sides.map((side) => {
      const [across, down] = side
      // On a small box the corners would be lost among the edges.
      if ((across ? (down ? Infinity : box.height) : box.width) < 36 * scale) return nothing
      const eighths = Math.round((Math.atan2(down, across) * 4) / Math.PI + box.rotation / 45)
      const place = {
        left: percent((across + 1) / 2),
        top: percent((down + 1) / 2),
        cursor: cursors.at(eighths % 4)!,
      }
      const value = across + down === 2 ? Math.round((box.width / width) * 100) : undefined
      return handle(side, across && down ? 'corner' : 'edge', place, value)
    })
    return [sideHandles, handle('rotate', hasRoom ? 'turn' : 'turn inside', {}, Math.round(box.rotation))]
  }

  private press(down: PointerEvent, grip: Grip): void {
    if (down.button !== 0 || !down.isPrimary) return
    down.stopPropagation()
    const { store, playback, sources } = this.editor
    const area = this.getBoundingClientRect()
    const scale = store.mash.width / area.width
    const toFrame = ({ clientX, clientY }: PointerEvent): Point => [
      (clientX - area.left) * scale,
      (clientY - area.top) * scale,
    ]
    const all = this.editable()
    const selected = this.selected(all)
    const under = all.filter((showing) => isOn(showing, toFrame(down), sources.fonts.painter, 2 * scale))
    const onBox = (down.target as Element).matches('.box, .handle')
    // A selected clip can be dragged from under others, unless it fills the frame: then they could not be.
    const yields = selected.some(
      ({ box }) => box.width >= store.mash.width && box.height >= store.mash.height,
    )
    const keeps = grip !== 'move' || (under[0] ? selected.includes(under[0]) || (onBox && !yields) : onBox)
    const top = under.slice(0, 1).map(({ clip }) => clip.id)
    const before = store.selection
    const choose = (): void =>
      store.select(
        down.shiftKey
          ? [...before.filter((id) => !top.includes(id)), ...top.filter((id) => !before.includes(id))]
          : top,
      )
    if (!keeps) choose()

    const held = this.selected(all).sort((a, b) => Number(b === under[0]) - Number(a === under[0]))
    if (!held.length || (!keeps && !top.length)) return
    playback.pause()
    this.cancelDrag?.()
    this.cancelDrag = startDrag(this.editor, this.renderRoot.querySelector('.surface')!, down, {
      grip,
      held,
      others: all.filter((showing) => !held.includes(showing)),
      frame: this.frame,
      scale,
      toFrame,
      showGuides: (guides) => (this.guides = guides),
      click: () => keeps && grip === 'move' && choose(),
    })
  }

  private editText(): void {
    if (this.selected()[0]?.layer?.mask.kind === 'text') viewOf(this.editor).request('editClip')
  }

  private key(event: KeyboardEvent, grip: Grip): void {
    if (event.ctrlKey || event.metaKey || event.target !== event.currentTarget) return
    const { store } = this.editor
    const all = this.editable()
    const selected = this.selected(all)
    const arrow = arrows[event.key]
    if (event.key === 'Enter' && grip === 'move' && all.length) {
      const index = (all.indexOf(selected[0]!) + 1) % all.length
      store.select([all[index]!.clip.id])
      this.editor.announce(this.phrase('layerSelected', { number: index + 1, count: all.length }))
    } else if (arrow && selected.length) this.nudge(selected, grip, arrow, event)
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  /** On the corner, the arrows scale the box, and with Alt they change one side. */
  private nudge(
    selected: Showing[],
    grip: Grip,
    [across, down]: Point,
    { shiftKey, altKey }: KeyboardEvent,
  ): void {
    const { store } = this.editor
    const steps = shiftKey ? 10 : 1
    const [x, y] = [across * steps * keyStep * store.mash.width, down * steps * keyStep * store.mash.height]
    const more = (across - down) * steps
    const change = (box: Box): Box => {
      if (grip === 'move') return { ...box, x: box.x + x, y: box.y + y }
      if (grip === 'rotate') return { ...box, rotation: box.rotation + more * (shiftKey ? 1.5 : 1) }
      if (altKey)
        return { ...box, width: Math.max(1, box.width + 2 * x), height: Math.max(1, box.height + 2 * y) }
      return { ...box, width: box.width * 1.02 ** more, height: box.height * 1.02 ** more }
    }
    try {
      store.edit(
        editName(grip),
        (mash) =>
          selected.reduce(
            (next, one) =>
              setBox(next, one, change(one.box), this.frame, !altKey && typeof grip !== 'string'),
            mash,
          ),
        { merge: editName(grip) },
      )
    } catch (error) {
      this.editor.report(error)
    }
  }
}

define('mm-overlay', Overlay)
