import { html, nothing, type TemplateResult } from 'lit'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { mashDuration } from '../../lib/mash/settle.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import type { Editor } from '../state/editor.ts'
import { clock } from './format.ts'
import {
  fieldsOf,
  hasCaptions,
  isMarked,
  loudnesses,
  markedRange,
  qualities,
  rates,
  sizePresets,
  type Format,
  type Kind,
  type Offer,
  type Settings,
} from './settings.ts'

export interface FormContext {
  mash: SettledMash
  offer: Offer
  /** The browser exports, which cannot copy packets. */
  local: boolean
  phrase: Editor['phrase']
  change(change: Partial<Settings>): void
}

type Choice = [value: string | number | undefined, label: string]

const kindPhrases: Record<Kind, string> = {
  video: 'outputVideo',
  audio: 'outputAudio',
  image: 'outputImage',
  imagesequence: 'outputSequence',
  waveform: 'outputWaveform',
  captions: 'outputCaptions',
}

const formatNames: Partial<Record<Format, string>> = { webm: 'WebM', jpg: 'JPEG', vtt: 'WebVTT' }

/** Keeps left to right inside right-to-left text. */
const isolated = (text: string): string => `\u2066${text}\u2069`

const sizeName = (size: string): string => isolated(size.replace('x', ' × '))

const numberOf = (text: string): number | undefined => (text === '' ? undefined : Number(text))

function options(choices: Choice[], chosen: Choice[0]): TemplateResult[] {
  return choices.map(
    ([value, label]) => html`<option value=${value ?? ''} .selected=${value === chosen}>${label}</option>`,
  )
}

/** The fields of one output. The usual ones come first, and the rest are folded away. */
export function renderForm(
  settings: Settings,
  { mash, offer, local, phrase, change }: FormContext,
): TemplateResult {
  const has = fieldsOf(settings)
  const duration = mashDuration(mash)
  const field = (name: string, control: TemplateResult): TemplateResult =>
    html`<label class="field"><span>${phrase(name)}</span>${control}</label>`
  const select = (
    name: string,
    content: unknown,
    read: (text: string) => Partial<Settings>,
  ): TemplateResult =>
    field(
      name,
      html`<select @change=${({ target }: Event) => change(read((target as HTMLSelectElement).value))}>
        ${content}
      </select>`,
    )
  const choose = (name: string, key: 'fps' | 'crf' | 'loudness', choices: Choice[]): TemplateResult =>
    select(name, options(choices, settings[key]), (text) => ({ [key]: numberOf(text) }))
  const named = (values: Record<string, number | undefined>): Choice[] =>
    Object.entries(values).map(([name, value]) => [value, phrase(name)])
  const number = (
    name: string,
    key: 'width' | 'height' | 'from' | 'to' | 'time',
    min: number,
    max: number,
  ): TemplateResult => {
    const isSide = key === 'width' || key === 'height'
    const value = settings[key]
    return field(
      name,
      html`<input
        type="number"
        min=${min}
        max=${max}
        step=${isSide ? 1 : 'any'}
        ?required=${!isSide}
        placeholder=${isSide ? phrase('sizeAuto') : nothing}
        .value=${value === undefined ? '' : String(Number(value.toFixed(3)))}
        @change=${({ target }: Event) => change({ [key]: numberOf((target as HTMLInputElement).value) })}
      />`,
    )
  }
  const toggle = (name: string, key: 'copy' | 'burnCaptions'): TemplateResult =>
    html`<label class="toggle">
      <input type="checkbox" .checked=${settings[key]} @change=${() => change({ [key]: !settings[key] })} />
      ${phrase(name)}
    </label>`

  const kinds = (Object.keys(offer) as Kind[]).map((kind): Choice => [kind, phrase(kindPhrases[kind])])
  const formats = (offer[settings.kind] ?? []).map((format): Choice => [
    format,
    formatNames[format] ?? format.toUpperCase(),
  ])
  const sizes = [
    options(
      [['mash', phrase('sameAsMash', { value: sizeName(`${mash.width}x${mash.height}`) })]],
      settings.size,
    ),
    Object.entries(sizePresets).map(
      ([aspect, presets]) =>
        html`<optgroup label=${aspect}>
          ${options(
            presets.map((size) => [size, `${sizeName(size)} (${aspect})`]),
            settings.size,
          )}
        </optgroup>`,
    ),
    options([['custom', phrase('custom')]], settings.size),
  ]
  const marks = markedRange(mash)
  const ranges: Choice[] = [
    ['whole', phrase('rangeWhole', { value: clock(duration) })],
    ['custom', phrase('custom')],
  ]
  if (isMarked(mash))
    ranges.unshift([
      'marked',
      phrase('rangeMarked', { value: isolated(`${clock(marks.from)}–${clock(marks.to)}`) }),
    ])
  const end = Math.ceil(duration * 1000) / 1000

  const usual = [
    select('outputKind', options(kinds, settings.kind), (kind) => ({
      kind: kind as Kind,
      format: offer[kind as Kind]?.[0],
    })),
    select('outputFormat', options(formats, settings.format), (format) => ({ format: format as Format })),
    has.size && select('outputSize', sizes, (size) => ({ size, width: mash.width, height: undefined })),
    has.size &&
      settings.size === 'custom' && [
        number('outputWidth', 'width', 1, defaultLimits.side),
        number('outputHeight', 'height', 1, defaultLimits.side),
      ],
    has.quality && choose('outputQuality', 'crf', named(qualities)),
    has.range
      ? select('outputRange', options(ranges, settings.range), (range) => ({
          range: range as Settings['range'],
          ...marks,
        }))
      : number('outputTime', 'time', 0, end),
    has.range &&
      settings.range === 'custom' && [
        number('outputFrom', 'from', 0, end),
        number('outputTo', 'to', (settings.from || 0) + 0.001, end),
      ],
    has.captions && hasCaptions(mash) && toggle('burnCaptions', 'burnCaptions'),
  ]
  const more = [
    has.fps &&
      choose('outputRate', 'fps', [
        [undefined, phrase('sameAsMash', { value: mash.fps })],
        ...rates.map((rate): Choice => [rate, String(rate)]),
      ]),
    has.loudness && choose('outputLoudness', 'loudness', named(loudnesses)),
    has.copy && !local && toggle('outputCopy', 'copy'),
  ]
  const shown = (fields: unknown[]): unknown[] => fields.map((field) => field || nothing)
  return html`${shown(usual)}
    <details ?hidden=${!more.some(Boolean)}>
      <summary>${phrase('moreSettings')}</summary>
      <div class="fields">${shown(more)}</div>
    </details>`
}
