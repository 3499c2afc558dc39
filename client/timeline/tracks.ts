import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import { clamp } from '../../lib/edit/clips.ts'
import { frameCount } from '../../lib/mash/settle.ts'
import { clipFrames } from '../../lib/mash/time.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { dropTargets, type Point } from '../state/drag.ts'
import type { StoreChange } from '../state/store.ts'
import type { Editing, Overlay } from './editing.ts'
import { margin, rowsOf, type Row, type Sizes } from './rows.ts'
import { renderSheet } from './sheet.ts'
import { timecode } from '../player/timecode.ts'
import { tracksStyles } from './tracks-styles.ts'
import { viewOf, type ViewRequest } from './view.ts'
import { around, fittingScale, scaleLimits, scaleOf, zoomOf, type Extent } from './viewport.ts'

const zoomStep = 1.5

/** The ruler and the tracks. Only what is in sight, or nearly, is in the page. */
export class Tracks extends EditorElement {
  static override properties: PropertyDeclarations = { overlay: { state: true }, revision: { state: true } }
  static override styles = [controlStyles, tracksStyles]

  /** What a gesture in progress shows. */
  overlay: Overlay = {}
  /** Counts changes to what is known of files, and to phrases. */
  revision = 0
  /** Pixels a frame. */
  scale = 1
  rows: Row[] = []
  sizes: Sizes = { row: 0, slimRow: 0, preview: 0, head: 0, width: 0, height: 0 }
  /** The pixels that are rendered, across and down. */
  window = { from: 0, to: 0, top: 0, bottom: 0 }
  /** While a pointer is at work, the view does not follow the playhead. */
  busy = false
  /** Where the playhead stays while a gesture shows other frames in the player. */
  held?: number

  private scrolled = { x: 0, y: 0 }
  private wantedScroll?: number
  /** Whether the scale is still the one that fits the mash, rather than one that the user chose. */
  private fitted = true
  private shown = { frame: 0, fps: 0, zoom: 0 }
  private editing?: Editing
  private loading?: Promise<Editing>

  /** One of the fixed parts, by its class. */
  find(name: string): HTMLElement {
    return this.renderRoot.querySelector(`.${name}`) as HTMLElement
  }

  private get extent(): Extent {
    const { committed } = this.editor.store
    return { frames: frameCount(committed), fps: committed.fps, width: this.sizes.width || 600 }
  }

  protected override connected(): void {
    const { store, playback, sources, wording } = this.editor
    const view = viewOf(this.editor)
    const load = (use: (editing: Editing) => void): void => void this.withEditing(use)
    const target = {
      over: (...drag: Parameters<Editing['over']>) => load((editing) => editing.over(...drag)),
      drop: (...drag: Parameters<Editing['drop']>) => load((editing) => editing.drop(...drag)),
      leave: () => load((editing) => editing.leave()),
    }
    const resizes = new ResizeObserver(() => this.measure())
    const targets = dropTargets(this.editor).add(target)
    for (const source of [sources, wording]) this.untilRemoved(source.subscribe(() => this.revision++))
    this.watch(view, () => view.tool)
    this.untilRemoved(store.subscribe((change) => this.changed(change)))
    this.untilRemoved(playback.subscribe(() => this.follow()))
    this.untilRemoved(view.subscribe((request) => this.requested(request)))
    this.untilRemoved(() => {
      resizes.disconnect()
      targets.delete(target)
      this.editing?.cancel()
    })
    void this.updateComplete.then(() => {
      if (!this.isConnected) return
      for (const element of this.renderRoot.querySelectorAll('.scroller, .probe')) resizes.observe(element)
      this.wantedScroll = this.scrolled.x
      this.requestUpdate()
    })
  }

  /** Clips and all that handles them load when they are first needed. */
  async withEditing(use?: (editing: Editing) => void): Promise<void> {
    try {
      this.loading ??= import('./editing.ts').then(({ createEditing }) => {
        this.requestUpdate()
        return (this.editing = createEditing(this))
      })
      const editing = this.editing ?? (await this.loading)
      use?.(editing)
    } catch (error) {
      this.editor.report(error)
    }
  }

  private measure(): void {
    const [scroller, probe, slim] = [this.find('scroller'), this.find('probe'), this.find('slim')]
    if (!scroller.clientWidth) return
    const first = !this.sizes.width
    this.sizes = {
      row: probe.offsetHeight,
      preview: probe.offsetWidth,
      slimRow: slim.offsetHeight,
      head: slim.offsetWidth,
      width: scroller.clientWidth - slim.offsetWidth,
      height: scroller.clientHeight - this.find('ruler').offsetHeight,
    }
    if (first) this.fit()
    this.requestUpdate()
    if (first) void this.updateComplete.then(() => this.revealMain())
  }

  private changed({ kind, committed, name }: StoreChange): void {
    const { frames, fps, width } = this.extent
    if (fps !== this.shown.fps) this.scale *= (this.shown.fps || fps) / fps
    const added = kind === 'edit' && name === 'addClip'
    if (kind === 'open' || (added && this.fitted && frames * this.scale > width * 0.92)) this.fit()
    else if (committed) this.scale = Math.min(this.scale, scaleLimits(this.extent)[1])
    this.shown.fps = fps
    if (added) void this.updateComplete.then(() => this.revealSelection())
    if (kind === 'open') void this.updateComplete.then(() => this.revealMain())
    this.requestUpdate()
  }

  private requested(request?: ViewRequest): void {
    const { zoom } = viewOf(this.editor)
    if (request === 'focus') this.find('lanes')?.focus({ preventScroll: true })
    else if (request === 'revealSelection') void this.updateComplete.then(() => this.revealSelection())
    else if (request === 'zoomToFit') this.fit()
    else if (request === 'zoomIn') this.zoomTo(this.scale * zoomStep)
    else if (request === 'zoomOut') this.zoomTo(this.scale / zoomStep)
    else if (request === 'clipMenu') void this.withEditing((editing) => editing.openClipMenu())
    else if (zoom !== this.shown.zoom) this.zoomTo(scaleOf(zoom, this.extent))
  }

  private fit(): void {
    this.scale = fittingScale(this.extent)
    this.fitted = true
    this.scrollAcross(0)
  }

  /** Keeps still what is `anchor` pixels into the view: the playhead by default, or else the middle. */
  zoomTo(scale: number, anchor?: number): void {
    const { frame } = this.editor.playback
    const playhead = frame * this.scale - this.scrolled.x
    const at = anchor ?? (playhead >= 0 && playhead <= this.sizes.width ? playhead : this.sizes.width / 2)
    const anchored = (this.scrolled.x + at) / this.scale
    this.scale = clamp(scale, ...scaleLimits(this.extent))
    this.fitted = false
    this.scrollAcross(anchored * this.scale - at)
  }

  /** The sheet must grow before it can scroll, so the scroll waits for the render. */
  scrollAcross(x: number): void {
    this.scrolled.x = this.wantedScroll = Math.max(0, x)
    this.requestUpdate()
  }

  /** Where a point of the page is on the tracks, in pixels from their top left and in frames. */
  locate({ clientX, clientY }: Point): { x: number; y: number; frame: number } {
    const { left, top } = this.find('lanes').getBoundingClientRect()
    return { x: clientX - left, y: clientY - top, frame: (clientX - left) / this.scale }
  }

  private reveal(from: number, to: number): void {
    const { x } = this.scrolled
    const { width } = this.sizes
    if (to * this.scale < x || from * this.scale > x + width - 2)
      this.scrollAcross(from * this.scale - width * 0.1)
  }

  private revealSelection(): void {
    const { selected, selection, mash } = this.editor.store
    const found = selected.find(({ clip }) => clip.id === selection.at(-1))
    if (!found) return
    const { start, end } = clipFrames(found.clip, mash.fps)
    this.reveal(start, end - 1)
    this.revealTrack(found.trackIndex)
  }

  private revealMain(): void {
    const main = this.editor.store.mash.tracks.findIndex(({ dense }) => dense)
    this.revealTrack(Math.max(0, main))
  }

  private revealTrack(trackIndex: number): void {
    const row = this.rows.find(({ index }) => index === trackIndex)
    const scroller = this.find('scroller')
    if (!row) return
    scroller.scrollTop = clamp(scroller.scrollTop, row.top + row.height - this.sizes.height, row.top - margin)
  }

  /** Runs on every frame of playing, so it renders nothing unless the playhead leaves the view. */
  private follow(): void {
    const { frame, playing } = this.editor.playback
    const before = this.shown.frame * this.scale - this.scrolled.x
    // Someone who scrolled away while it plays is looking at something else.
    const watched = !playing || (before >= 0 && before <= this.sizes.width)
    if (frame !== this.shown.frame && watched && !this.busy) this.reveal(frame, frame)
    if (this.hasUpdated) this.showPlayhead()
  }

  private showPlayhead(): void {
    const { store, playback } = this.editor
    const frame = (this.shown.frame = this.held ?? playback.frame)
    const text = timecode(frame, store.mash.fps)
    for (const name of ['knob', 'playhead']) this.find(name).style.translate = `${frame * this.scale}px`
    ;(this.find('now').firstChild as Text).data = text
    if (playback.playing) return
    this.find('ruler').setAttribute('aria-valuenow', String(frame))
    this.find('ruler').setAttribute('aria-valuetext', text)
  }

  private windowNow(): Tracks['window'] {
    const [from, to] = around(this.scrolled.x, this.sizes.width, 200)
    const [top, bottom] = around(this.scrolled.y, this.sizes.height, 80)
    return { from, to, top, bottom }
  }

  private scrolledTo({ target }: Event): void {
    const { scrollLeft, scrollTop } = target as HTMLElement
    // The browser rounds a scroll, and each further step of a zoom would magnify that.
    const ours = this.wantedScroll !== undefined || Math.abs(scrollLeft - this.scrolled.x) < 1
    this.scrolled = { x: ours ? this.scrolled.x : scrollLeft, y: scrollTop }
    this.find('ruler').classList.toggle('covered', scrollLeft > 0)
    const { to, bottom } = this.windowNow()
    if (to !== this.window.to || bottom !== this.window.bottom) this.requestUpdate()
  }

  /** The browser must hear at once that a drop of files is welcome. */
  private dragged(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files') || !this.editor.sync.can('upload')) return
    event.preventDefault()
    const files = [...event.dataTransfer.files]
    void this.withEditing((editing) => {
      if (event.type === 'drop') editing.dropFiles(files, event)
      else if (event.type === 'dragover') editing.over(undefined, event)
      else editing.leave()
    })
  }

  protected override willUpdate(): void {
    const { mash, committed } = this.editor.store
    this.rows = rowsOf(mash, committed, this.sizes)
    this.window = this.windowNow()
    if (!this.loading && frameCount(mash)) void this.withEditing()
  }

  protected override updated(): void {
    if (this.wantedScroll !== undefined) this.find('scroller').scrollLeft = this.wantedScroll
    this.wantedScroll = undefined
    this.showPlayhead()
    const view = viewOf(this.editor)
    const zoom = (this.shown.zoom = zoomOf(this.scale, this.extent))
    if (zoom !== view.zoom) view.set({ zoom })
  }

  protected override render(): TemplateResult {
    const { editor, sizes } = this
    const frames = frameCount(editor.store.mash)
    // It never shrinks beneath the view or during a gesture, which would move things under the pointer.
    const length =
      Math.max(frames, this.extent.frames) * this.scale + sizes.width * (this.fitted ? 0.05 : 0.5)
    const width = Math.max(length, this.scrolled.x + sizes.width)
    return html`<div
        class="scroller"
        dir="ltr"
        data-tool=${viewOf(editor).tool}
        @scroll=${this.scrolledTo}
        @pointerenter=${() => this.withEditing()}
        @dragenter=${this.dragged}
        @dragover=${this.dragged}
        @dragleave=${this.dragged}
        @drop=${this.dragged}
      >
        <div class="probe"></div>
        <div class="slim probe"></div>
        ${renderSheet(this, width, this.editing)}
      </div>
      <div class="frame">
        ${frames ? nothing : html`<p class="hint">${this.phrase('timelineEmpty')}</p>`}
      </div>`
  }
}

define('mm-tracks', Tracks)
