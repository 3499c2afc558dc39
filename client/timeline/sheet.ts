import { html, nothing, type TemplateResult } from 'lit'
import { guard } from 'lit/directives/guard.js'
import { repeat } from 'lit/directives/repeat.js'
import { frameCount } from '../../lib/mash/settle.ts'
import { toFrame } from '../../lib/mash/time.ts'
import { styleMap } from '../shell/style-map.ts'
import type { Editing } from './editing.ts'
import { renderHead, trackName } from './head.ts'
import { margin, type Row } from './rows.ts'
import { rulerMarks } from './ruler.ts'
import type { Tracks } from './tracks.ts'

function renderRange({ editor, scale }: Tracks, grips?: TemplateResult): unknown {
  const { mash } = editor.store
  if (!mash.range) return nothing
  const from = toFrame(mash.range.from ?? 0, mash.fps)
  const to = mash.range.to === undefined ? frameCount(mash) : toFrame(mash.range.to, mash.fps)
  const styles = { left: `${from * scale}px`, width: `${Math.max(0, to - from) * scale}px` }
  return html`<div class="range" style=${styleMap(styles)}>${grips}</div>`
}

function renderRuler(tracks: Tracks): TemplateResult {
  const { editor, scale } = tracks
  const { from, to } = tracks.window
  const { mash } = editor.store
  return html`<div
    class="ruler"
    role="slider"
    tabindex="0"
    aria-label=${editor.phrase('playhead')}
    aria-valuemin="0"
    aria-valuemax=${frameCount(mash)}
    aria-valuenow="0"
  >
    <div class="marks">
      ${guard([from, to, scale, mash.fps], () => rulerMarks(from, to, scale, mash.fps))}
      ${renderRange(tracks, html`<i data-grip="from"></i><i data-grip="to"></i>`)}
    </div>
    <div class="knob"></div>
  </div>`
}

function renderRow({ editor }: Tracks, row: Row, editing: Editing | undefined): TemplateResult {
  const { track, index, top, height, slim } = row
  const named = track.clips.length > 0
  return html`<div
    class="lane"
    role=${named ? 'group' : nothing}
    aria-label=${named ? trackName(editor, track, index) : nothing}
    ?data-slim=${slim}
    ?data-off=${track.hidden}
    ?data-locked=${track.locked}
    style=${styleMap({ top: `${top}px`, height: `${height}px` })}
  >
    ${editing?.renderClips(row)}
  </div>`
}

const keyOf = ({ track }: Row): string => track.id

/** All that scrolls: the ruler, the heads and the rows that are in the window. `width` leaves out the heads. */
export function renderSheet(tracks: Tracks, width: number, editing: Editing | undefined): TemplateResult {
  const { editor, sizes } = tracks
  const { top, bottom } = tracks.window
  const last = tracks.rows.at(-1) as Row
  const rows = tracks.rows.filter((row) => sizes.width && row.top < bottom && row.top + row.height > top)
  const listed = editing?.prepare(rows)
  const openMenu = (event: Event, index: number): void => {
    const button = event.currentTarget as HTMLElement
    void tracks.withEditing((loaded) => loaded.openTrackMenu(button, index))
  }
  return html`<div class="sheet" style=${styleMap({ width: `${Math.floor(sizes.head + width)}px` })}>
    <div class="corner" aria-hidden="true"><span class="now">0</span></div>
    ${renderRuler(tracks)}
    <div class="heads">${repeat(rows, keyOf, (row) => renderHead(editor, row, openMenu))}</div>
    <div
      class="lanes"
      role=${listed?.any ? 'listbox' : 'group'}
      tabindex="0"
      aria-label=${editor.phrase('clipList')}
      aria-multiselectable=${listed?.any || nothing}
      aria-activedescendant=${listed?.active ?? nothing}
      style=${styleMap({ minHeight: `${last.top + last.height + margin}px` })}
    >
      ${renderRange(tracks)} ${repeat(rows, keyOf, (row) => renderRow(tracks, row, editing))}
      ${editing?.renderOverlay()}
      <div class="playhead"></div>
    </div>
  </div>`
}
