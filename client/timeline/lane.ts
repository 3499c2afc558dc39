import { html, nothing, svg } from 'lit'
import { guard } from 'lit/directives/guard.js'
import { repeat } from 'lit/directives/repeat.js'
import { overlapOf } from '../../lib/edit/clips.ts'
import { sourceKey } from '../../lib/mash/sources.ts'
import { clipFrames, toSeconds } from '../../lib/mash/time.ts'
import type { SettledClip } from '../../lib/mash/types.ts'
import { clipIndexAt, transitionFrames } from '../../lib/scene/scene.ts'
import { styleMap } from '../shell/style-map.ts'
import { renderClip, type ClipView } from './clip.ts'
import { clipKind } from './describe.ts'
import type { Row } from './rows.ts'
import type { Tracks } from './tracks.ts'

/** About as many clips as are ever elements at once. Narrower ones are drawn together as one path. */
const mostClipElements = 300
const leastElementWidth = 12
const leastBlockWidth = 5

export const activeId = 'active-clip'

export interface Lane {
  views: ClipView[]
  /** SVG path data for the clips that are too narrow to be elements: those that are not selected, and the rest. */
  crowd: [plain: string, selected: string]
  /** One of those clips, whose colour they all take. */
  sample?: SettledClip
}

/** Gathers narrow clips into blocks, so that the path grows with the pixels and not with the clips. */
function blockPath(): { add(left: number, right: number): void; finish(): string } {
  let [path, start, end] = ['', 0, -Infinity]
  const finish = (): string =>
    end < start
      ? path
      : `${path}M${Math.round(start)} 0h${Math.max(1, Math.round(end) - Math.round(start) - 1)}v1H${Math.round(start)}z`
  return {
    add(left, right) {
      if (left - end > 1 || end - start >= leastBlockWidth) [path, start] = [finish(), left]
      end = right
    },
    finish,
  }
}

function viewOfClip(
  tracks: Tracks,
  row: Row,
  index: number,
  shift: number,
  selection: ReadonlySet<string>,
): ClipView {
  const { scale, window, sizes, editor } = tracks
  const { mash } = editor.store
  const { clips, locked } = row.track
  const [previous, clip, next] = [clips[index - 1], clips[index] as SettledClip, clips[index + 1]]
  const { start, end } = clipFrames(clip, mash.fps)
  const before = previous && clip.transition ? Math.max(0, overlapOf(previous, clip, mash.fps)) : 0
  const after = next?.transition ? Math.max(0, overlapOf(clip, next, mash.fps)) : 0
  const origin = (start + shift) * scale
  const selected = selection.has(clip.id)
  return {
    clip,
    id: clip.id === editor.store.selection.at(-1) ? activeId : '',
    scale,
    origin,
    inset: (before / 2) * scale,
    width: Math.max(2, (end - start - (before + after) / 2) * scale),
    transition: transitionFrames(clip, previous, mash.fps),
    joined: before > 0,
    from: Math.max(0, window.from - origin),
    to: Math.min((end - start) * scale, window.to - origin),
    previewHeight: row.slim ? 0 : sizes.preview,
    selected,
    editable: selected && selection.size === 1 && !locked,
    lifted: shift !== 0,
  }
}

/** Decides how each clip of a row that is in the window is drawn. */
export function planLane(tracks: Tracks, row: Row, rowCount: number, selection: ReadonlySet<string>): Lane {
  const { scale, window, overlay, editor } = tracks
  const { fps } = editor.store.mash
  const { clips } = row.track
  const pixelsPerSecond = scale / toSeconds(1, fps)
  const least = Math.max(leastElementWidth, ((window.to - window.from) * rowCount) / mostClipElements)
  const reach = Math.abs(overlay.offset?.frames ?? 0)
  const first = Math.max(0, clipIndexAt(clips, window.from / scale - reach, fps) - 1)
  const last = clipIndexAt(clips, window.to / scale + reach, fps)
  const few = (last - first + 1) * rowCount <= mostClipElements / 2
  const active = editor.store.selection.at(-1)
  const [plain, selected] = [blockPath(), blockPath()]
  const lane: Lane = { views: [], crowd: ['', ''] }
  for (let index = first; index <= last; index++) {
    const clip = clips[index] as SettledClip
    const shift = overlay.offset?.ids.has(clip.id) ? overlay.offset.frames : 0
    const left = clip.start * pixelsPerSecond + shift * scale
    const width = clip.duration * pixelsPerSecond
    if (left >= window.to || left + width <= window.from) continue
    // The first clip stands for the rest, so that the list is never without an option.
    if (few || width >= least || clip.id === active || !lane.views.length)
      lane.views.push(viewOfClip(tracks, row, index, shift, selection))
    else {
      const path = selection.has(clip.id) ? selected : plain
      path.add(left - window.from, left + width - window.from)
      lane.sample = clip
    }
  }
  lane.crowd = [plain.finish(), selected.finish()]
  return lane
}

/** `revision` changes with whatever else a clip's look depends on: facts, phrases and the list of media. */
export function renderLane(
  tracks: Tracks,
  { track }: Row,
  { views, crowd, sample }: Lane,
  revision: unknown[],
): unknown {
  const { editor, window } = tracks
  const width = window.to - window.from
  const clips = repeat(
    views,
    ({ clip }) => clip.id,
    (view) => {
      const source = sourceKey(view.clip.content)
      const known = [source && editor.sources.factsOf(source), track.captions, ...revision]
      return guard([...(Object.values(view) as unknown[]), ...known], () => renderClip(editor, track, view))
    },
  )
  return html`${
    sample
      ? html`<svg
          class="crowd"
          aria-hidden="true"
          data-kind=${clipKind(editor, sample, track)}
          viewBox="0 0 ${width} 1"
          preserveAspectRatio="none"
          style=${styleMap({ left: `${window.from}px`, width: `${width}px` })}
        >
          ${crowd.map((path) => svg`<path d=${path}></path>`)}
        </svg>`
      : nothing
  }${clips}`
}
