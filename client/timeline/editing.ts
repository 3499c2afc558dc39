import { html, nothing } from 'lit'
import type { Rect } from '../../lib/scene/types.ts'
import { loadCommands } from '../keys/run.ts'
import { styleMap } from '../shell/style-map.ts'
import type { Item, Point } from '../state/drag.ts'
import { clipStyles } from './clip-styles.ts'
import { dropFiles, dropItem, showDrop } from './drop.ts'
import { attachPointer } from './gestures/pointer.ts'
import { attachZoom } from './gestures/zoom.ts'
import { handleStyles } from './handle-styles.ts'
import { activeId, planLane, renderLane, type Lane } from './lane.ts'
import { openClipMenu, openTrackMenu } from './menus.ts'
import type { Row } from './rows.ts'
import type { Tracks } from './tracks.ts'

/** In pixels from the top left of the tracks, but for frames where they are named. */
export interface Overlay {
  /** A marquee, or the place where something will land. */
  box?: Rect
  /** The frame of a line through all tracks. */
  guide?: number
  tip?: { x: number; y: number; text: string }
  /** A frame for the player to show meanwhile. */
  peek?: number
  /** Clips that are drawn some frames from where they are, to stay under the pointer. */
  offset?: { ids: ReadonlySet<string>; frames: number }
}

/** The part of the timeline that an empty editor does without. */
export interface Editing {
  /** Plans the rows that are about to be rendered, and says whether they have options and which is active. */
  prepare(rows: readonly Row[]): { any: boolean; active?: string }
  renderClips(row: Row): unknown
  renderOverlay(): unknown
  /** An item is being dragged over the page; undefined stands for files. */
  over(item: Item | undefined, point: Point): void
  drop(item: Item, point: Point): void
  dropFiles(files: File[], point: Point): void
  leave(): void
  openClipMenu(): void
  openTrackMenu(button: HTMLElement, trackIndex: number): void
  /** Ends any gesture in progress, undone. */
  cancel(): void
}

function renderOverlay({ overlay: { box, guide, tip }, scale }: Tracks): unknown {
  const pixels = (values: Record<string, number>): unknown =>
    styleMap(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `${value}px`])))
  return [
    box
      ? html`<div
          class="box"
          style=${pixels({ left: box.x, top: box.y, width: box.width, height: box.height })}
        ></div>`
      : nothing,
    guide === undefined ? nothing : html`<div class="guide" style=${pixels({ left: guide * scale })}></div>`,
    tip
      ? html`<div class="tip" aria-hidden="true" style=${pixels({ left: tip.x, top: tip.y })}>
          ${tip.text}
        </div>`
      : nothing,
  ]
}

export function createEditing(tracks: Tracks): Editing {
  const root = tracks.renderRoot as ShadowRoot
  const sheets = [clipStyles, handleStyles].map(({ styleSheet }) => styleSheet as CSSStyleSheet)
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...sheets]
  const cancel = attachPointer(tracks)
  attachZoom(tracks)
  loadCommands().catch((error) => tracks.editor.report(error))

  let lanes = new Map<Row, Lane>()
  let selection = { ids: [] as readonly string[], set: new Set<string>() }
  return {
    prepare(rows) {
      const ids = tracks.editor.store.selection
      if (ids !== selection.ids) selection = { ids, set: new Set(ids) }
      lanes = new Map(rows.map((row) => [row, planLane(tracks, row, rows.length, selection.set)]))
      const views = [...lanes.values()].flatMap((lane) => lane.views)
      return { any: views.length > 0, active: views.some(({ id }) => id) ? activeId : undefined }
    },
    renderClips: (row) =>
      renderLane(tracks, row, lanes.get(row) as Lane, [
        tracks.revision,
        tracks.editor.store.mash.media,
        tracks.editor.sync.can('upload'),
      ]),
    renderOverlay: () => renderOverlay(tracks),
    over: (item, point) => showDrop(tracks, item, point),
    drop: (item, point) => dropItem(tracks, item, point),
    dropFiles: (files, point) =>
      void dropFiles(tracks, files, point).catch((error) => tracks.editor.report(error)),
    leave: () => (tracks.overlay = {}),
    openClipMenu: () => openClipMenu(tracks),
    openTrackMenu: (button, trackIndex) => {
      const { left, bottom } = button.getBoundingClientRect()
      openTrackMenu(tracks, trackIndex, { clientX: left, clientY: bottom })
    },
    cancel,
  }
}
