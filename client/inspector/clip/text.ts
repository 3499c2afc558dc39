import { html, nothing, type TemplateResult } from 'lit'
import { bundledFont, defaultFont, offeredFonts } from '../../../lib/assets/fonts.ts'
import { changeClip, patched } from '../../../lib/edit/change.ts'
import { merged, type FoundClip } from '../../../lib/edit/clips.ts'
import { changeTrack } from '../../../lib/edit/tracks.ts'
import { defaults } from '../../../lib/mash/defaults.ts'
import { containerOf, sourceKey } from '../../../lib/mash/sources.ts'
import type { Container, SettledMash, Track } from '../../../lib/mash/types.ts'
import type { Operation } from '../../state/store.ts'
import { colorField, selectField, selectInput, type Choice, type Field } from '../fields.ts'
import {
  checkField,
  percent,
  phrased,
  sliderField,
  textArea,
  togglesField,
  translucentColorFields,
  type SliderRange,
} from './controls.ts'
import { keyframed } from './keyframed.ts'
import { changeAll, forEach, shared, withMedia, type Section, type View } from './view.ts'

export const styleOf = ({ clip, track }: FoundClip): Container => containerOf(clip, track)

/** Changes a caption track's style, and removes what its clips had in place of it. */
export function restyleTrack(
  mash: SettledMash,
  trackId: string,
  change: NonNullable<Track['captions']>,
): SettledMash {
  const track = mash.tracks.find(({ id }) => id === trackId)
  if (!track?.captions) return mash
  const container = merged(track.captions.container ?? {}, change.container ?? {})
  const captions = { ...track.captions, ...change, container }
  const cleared = (part: object = {}): object =>
    Object.fromEntries(Object.keys(part).map((key) => [key, undefined]))
  const own = { container: cleared(change.container), content: change.color ? { color: undefined } : {} }
  const ids = track.clips.filter((clip) => patched(clip, own) !== clip).map(({ id }) => id)
  return changeClip(changeTrack(mash, trackId, { captions }), ids, own)
}

/** One clip of each caption track stands for it, and every other clip for itself. */
export function styleOwners({ clips }: View): Pick<View, 'clips'> {
  return { clips: clips.filter(({ track }, index) => !track.captions || clips[index - 1]?.track !== track) }
}

export function restyle(
  view: View,
  change: (style: Container) => Container,
): (mash: SettledMash) => SettledMash {
  return forEach(styleOwners(view), (mash, found) => {
    const container = change(styleOf(found))
    return found.track.captions
      ? restyleTrack(mash, found.track.id, { container })
      : changeClip(mash, found.clip.id, { container })
  })
}

function styleField<Key extends 'size' | 'lineHeight' | 'weight' | 'align'>(
  view: View,
  key: Key,
  label: string,
): Field<NonNullable<Container[Key]>> {
  return {
    label,
    value: shared(
      view,
      (found) => (styleOf(found)[key] ?? defaults.text[key]) as NonNullable<Container[Key]>,
    ),
    set: (value) => restyle(view, () => ({ [key]: value })),
  }
}

function fontField(view: View): TemplateResult {
  const { form, library } = view
  const { sync, phrase, report } = form.editor
  const own = library.filter(({ id, source }) => source === 'text' && !bundledFont(id))
  const choices = [
    ...offeredFonts.map(({ id, family }): Choice => [id, family]),
    ...own.map(({ id, label }): Choice => [id, label ?? id]),
  ]
  const set = (id: string, from = view): Operation =>
    withMedia(
      from,
      id,
      restyle(view, () => ({ font: id === defaultFont.id ? undefined : id })),
    )
  const value = shared(view, (found) => styleOf(found).font ?? defaultFont.id)
  return form.row((actions) => {
    const upload = async (input: HTMLInputElement): Promise<void> => {
      const files = [...(input.files ?? [])]
      input.value = ''
      const font = (await sync.importFiles(files)).find(({ source }) => source === 'text')
      if (font) actions.edit(set(font.id, { ...view, library: [font] }))
    }
    const picker = html`<input
        type="file"
        accept=".ttf,.otf,.woff,.woff2"
        hidden
        @change=${(event: Event) => upload(event.target as HTMLInputElement).catch(report)}
      /><mm-button
        name="importFont"
        @click=${(event: Event) => ((event.target as Element).previousElementSibling as HTMLElement).click()}
      ></mm-button>`
    return html`<div class="row">
      <span class="name">${phrase('font')}</span>${sync.can('upload') ? picker : nothing}
      ${selectInput(form, actions, { label: 'font', value, set }, choices)}
    </div>`
  })
}

function textColorField(view: View): unknown {
  const { form, clips } = view
  if (!clips.some(({ track }) => track.captions))
    return clips.some(({ clip }) => sourceKey(clip.content)) ? nothing : keyframed(view, 'color')
  return colorField(form, {
    label: 'color',
    value: shared(view, ({ clip, track }) =>
      typeof clip.content?.color === 'string'
        ? clip.content.color
        : (track.captions?.color ?? defaults.content.color),
    ),
    set: (color) =>
      forEach(styleOwners(view), (mash, { clip, track }) =>
        track.captions
          ? restyleTrack(mash, track.id, { color })
          : changeClip(mash, clip.id, { content: { color } }),
      ),
  })
}

type Decoration = 'stroke' | 'shadow' | 'background'

const em = percent(0, 1000, [0, 100])
const offset = percent(-1000, 1000, [-50, 50])
const lengths: Record<Decoration, [key: string, label: string, range: SliderRange][]> = {
  stroke: [['width', 'width', percent(0, 1000, [0, 25], 0.5)]],
  shadow: [
    ['blur', 'softness', em],
    ['x', 'offsetX', offset],
    ['y', 'offsetY', offset],
  ],
  background: [
    ['padding', 'padding', em],
    ['radius', 'corners', em],
  ],
}

function decorationFields(view: View, name: Decoration): TemplateResult {
  const { form } = view
  const field = <Value>(key: string, label: string): Field<Value> => ({
    label,
    value: shared(
      view,
      (found) => (({ ...defaults[name], ...styleOf(found)[name] }) as Record<string, unknown>)[key] as Value,
    ),
    set: (value) => restyle(view, (style) => ({ [name]: { ...style[name], [key]: value } })),
  })
  const on = shared(view, (found) => styleOf(found)[name] !== undefined)
  const set = (wanted: boolean): Operation =>
    restyle(view, (style) => ({ [name]: wanted ? (style[name] ?? {}) : undefined }))
  return html`<div class="rows card" role="group" aria-label=${form.editor.phrase(name)}>
    <div class="strong">${checkField(form, { label: name, value: on, set })}</div>
    ${
      on
        ? [
            translucentColorFields(form, field('color', 'color')),
            lengths[name].map(([key, label, range]) =>
              sliderField(form, { ...field<number>(key, label), ...range }),
            ),
          ]
        : nothing
    }
  </div>`
}

const weights = ['100', '200', '300', '400', '500', '600', '700', '800', '900']

export function fontFields(view: View): unknown {
  const { form } = view
  const weight = styleField(view, 'weight', 'weight')
  const align = styleField(view, 'align', 'align')
  const sides = { left: 'alignLeft', center: 'alignCenter', right: 'alignRight' }
  return [
    fontField(view),
    selectField(
      form,
      { ...weight, value: weight.value?.toString(), set: (value) => weight.set(Number(value)) },
      phrased(form, weights, 'weight'),
    ),
    sliderField(form, { ...styleField(view, 'size', 'textSize'), ...percent(0.1, 1000, [1, 50], 0.5) }),
    textColorField(view),
    togglesField(
      form,
      'align',
      (['left', 'center', 'right'] as const).map((side) => ({
        name: sides[side],
        pressed: align.value === side,
        press: () => align.set(side),
      })),
    ),
    sliderField(form, { ...styleField(view, 'lineHeight', 'lineHeight'), ...percent(0, 1000, [50, 250], 5) }),
  ]
}

export function wordsField(view: View): TemplateResult {
  return textArea(view.form, {
    label: 'text',
    value: shared(view, (found) => styleOf(found).text ?? ''),
    set: (text) => changeAll(view, { container: { text } }),
  })
}

export const textSection: Section = {
  title: 'text',
  icon: 'textSection',
  appliesTo: (found) => !found.track.captions && styleOf(found).type === 'text',
  rows: (view) => [wordsField(view), fontFields(view)],
}

export const decorationSection: Section = {
  title: 'decoration',
  appliesTo: (found) => styleOf(found).type === 'text',
  opens: () => false,
  rows: (view) => (['stroke', 'shadow', 'background'] as const).map((name) => decorationFields(view, name)),
}
