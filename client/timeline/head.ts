import { html, type TemplateResult } from 'lit'
import { isForSound } from '../../lib/edit/kind.ts'
import type { SettledTrack } from '../../lib/mash/types.ts'
import { runCommand } from '../keys/run.ts'
import { styleMap } from '../shell/style-map.ts'
import type { Editor } from '../state/editor.ts'
import type { Row } from './rows.ts'

/** Tracks of sound count down and the others up, so that a new track at either end renumbers none. */
export function trackName(editor: Editor, track: SettledTrack, index: number): string {
  if (track.label || track.captions) return track.label || editor.phrase('captions')
  const { mash } = editor.store
  const forSound = (other: SettledTrack): boolean =>
    isForSound(mash, other, (key) => editor.sources.factsOf(key))
  const sound = forSound(track)
  const counted = sound ? mash.tracks.slice(index) : mash.tracks.slice(0, index + 1)
  const number = counted.filter((other) => !other.captions && forSound(other) === sound).length
  return editor.phrase(sound ? 'soundTrackNumber' : 'trackNumber', { number })
}

const switches = [
  ['denseTrack', 'dense'],
  ['muteTrack', 'muted'],
  ['hideTrack', 'hidden'],
  ['lockTrack', 'locked'],
] as const

/** A track's name and switches. A slim track is silent and has gaps, so its name takes those switches' place. */
export function renderHead(
  editor: Editor,
  { track, index, top, height, slim }: Row,
  openMenu: (event: Event, index: number) => void,
): TemplateResult {
  const name = trackName(editor, track, index)
  // Words in place of icons would not fit, and the menu has every switch.
  const hasIcons = editor.icon('trackMenu') !== undefined
  const shown = hasIcons ? switches.slice(slim ? 2 : 0) : []
  const styles = { top: `${top}px`, height: `${height}px` }
  return html`<div class="head" role="group" aria-label=${name} data-track=${index} style=${styleMap(styles)}>
    <span class="name ${slim ? 'beside' : ''}" dir="auto" title=${name} ?hidden=${slim && !hasIcons}
      >${name}</span
    >
    ${shown.map(
      ([command, flag]) =>
        html`<mm-button
          class="switch"
          name=${command}
          icon=${track[flag] && flag !== 'dense' ? `${command}On` : command}
          .pressed=${track[flag] ?? false}
          ?disabled=${flag === 'dense' && track.locked}
          @click=${() => runCommand(editor, command, index)}
        ></mm-button>`,
    )}
    <mm-button name="trackMenu" @click=${(event: Event) => openMenu(event, index)}></mm-button>
  </div>`
}
