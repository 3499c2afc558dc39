import { html, nothing } from 'lit'
import { changeClip } from '../../../lib/edit/change.ts'
import type { FoundClip } from '../../../lib/edit/clips.ts'
import { keyframesOf } from '../../../lib/edit/fields.ts'
import { setValues, valueAt } from '../../../lib/edit/keyframes.ts'
import { kindOf } from '../../../lib/edit/kind.ts'
import { InputError } from '../../../lib/errors.ts'
import { defaults } from '../../../lib/mash/defaults.ts'
import { pathBounds } from '../../../lib/mash/path.ts'
import { sourceKey } from '../../../lib/mash/sources.ts'
import { clipFrames } from '../../../lib/mash/time.ts'
import type { Clip, Container, Content, Media, SettledMash } from '../../../lib/mash/types.ts'
import type { Operation } from '../../state/store.ts'
import { selectField, textField, type Choice } from '../fields.ts'
import type { Form } from '../form.ts'
import { percent, phrased, sliderField, togglesField } from './controls.ts'
import { keyframed } from './keyframed.ts'
import { changeAll, forEach, shared, withMedia, type Section, type View } from './view.ts'

/** Whether a clip shows something, in a box of its own. */
export function isVisual({ clip, track }: FoundClip, { editor: { store, sources } }: Form): boolean {
  return !track.captions && kindOf(store.mash, clip, (source) => sources.factsOf(source)) !== 'audio'
}

const showsFile = (found: FoundClip, form: Form): boolean =>
  isVisual(found, form) && !!sourceKey(found.clip.content)
const typeOf = ({ clip }: FoundClip): string => clip.container?.type ?? 'rect'

/** Without this, a picture would leave parts of its mask empty. */
const covering = ({ content }: Clip): Content => (sourceKey(content) ? { fit: content?.fit ?? 'cover' } : {})

function filesOf({ library }: View, types: string[]): Choice[] {
  return library
    .filter(({ source = 'raw', type = '' }) => source === 'raw' && types.includes(type))
    .map(({ id, label }) => [id, label ?? id])
}

/** A `src` is in no library, so a picker shows it as it is. */
const fileOf = (holder: Content | Container | undefined): string => holder?.mediaId ?? holder?.src ?? ''

function scaleField(view: View): unknown {
  const { form } = view
  const { playback, store } = form.editor
  const animated = view.clips.some(
    ({ clip }) => keyframesOf(clip, 'width').length + keyframesOf(clip, 'height').length,
  )
  if (animated) return nothing
  const side = (found: FoundClip, key: 'width' | 'height'): number =>
    valueAt(found, key, playback.frame, store.mash.fps)
  const rounded = (value: number): number => Number(value.toFixed(6))
  return sliderField(form, {
    label: 'scale',
    value: shared(view, (found) => Math.max(side(found, 'width'), side(found, 'height'))),
    set: (scale) =>
      forEach(view, (mash, found) => {
        const [width, height] = [side(found, 'width') || 1, side(found, 'height') || 1]
        const factor = scale / Math.max(width, height)
        const size = { width: rounded(width * factor), height: rounded(height * factor) }
        const { start } = clipFrames(found.clip, mash.fps)
        const sized = setValues(mash, found.clip.id, size, start)
        if (typeOf(found) !== 'text') return sized
        const em = (found.clip.container?.size ?? defaults.text.size) * factor
        return changeClip(sized, found.clip.id, { container: { size: rounded(em) } })
      }),
    ...percent(1, 10_000, [1, 200], 0.5),
  })
}

const boxFields = ['x', 'y', 'width', 'height', 'rotation', 'opacity'] as const

export const transformSection: Section = {
  title: 'transform',
  icon: 'transformSection',
  appliesTo: isVisual,
  rows: (view) => [scaleField(view), boxFields.map((field) => keyframed(view, field))],
  reset: (view) =>
    changeAll(view, { container: Object.fromEntries(boxFields.map((field) => [field, undefined])) }),
}

function fillField(view: View): unknown {
  const { form } = view
  const set = (id: string): Operation =>
    withMedia(
      view,
      id,
      forEach(view, (mash, found) => {
        const content = { mediaId: id || undefined, src: undefined, trim: undefined }
        const fit = typeOf(found) !== 'rect' && covering({ content: { ...found.clip.content, ...content } })
        return changeClip(mash, found.clip.id, { content: { ...content, ...fit } })
      }),
    )
  const value = shared(view, ({ clip }) => fileOf(clip.content))
  return selectField(form, { label: 'fillWith', value, set }, [
    ['', form.editor.phrase('color')],
    ...filesOf(view, ['video', 'image']),
  ])
}

function fitFields(view: View): unknown {
  const { form } = view
  const flip = (name: 'flipX' | 'flipY'): Parameters<typeof togglesField>[2][number] => {
    const pressed = shared(view, ({ clip }) => clip.content?.[name]) ?? false
    return { name, pressed, press: () => changeAll(view, { content: { [name]: !pressed || undefined } }) }
  }
  return [
    selectField(
      form,
      {
        label: 'fit',
        value: shared(view, ({ clip }) => clip.content?.fit ?? defaults.content.fit),
        set: (fit) => changeAll(view, { content: { fit: fit as Content['fit'] } }),
      },
      phrased(form, ['contain', 'cover', 'stretch'], 'fit'),
    ),
    togglesField(form, 'flip', [flip('flipX'), flip('flipY')]),
  ]
}

export const fillSection: Section = {
  title: 'fill',
  icon: 'fillSection',
  appliesTo: isVisual,
  rows(view) {
    const files = view.clips.filter((found) => showsFile(found, view.form))
    // The text section has the colour of letters.
    const colors = view.clips.filter((found) => !showsFile(found, view.form) && typeOf(found) !== 'text')
    return [
      fillField(view),
      colors.length ? keyframed({ ...view, clips: colors }, 'color') : nothing,
      files.length ? fitFields({ ...view, clips: files }) : nothing,
    ]
  },
}

const opposites = { left: 'right', right: 'left', top: 'bottom', bottom: 'top' } as const
const cropLabels = { left: 'cropLeft', right: 'cropRight', top: 'cropTop', bottom: 'cropBottom' }

export const cropSection: Section = {
  title: 'crop',
  appliesTo: showsFile,
  opens: ({ clips }) => clips.some(({ clip }) => clip.content?.crop),
  reset: (view) => changeAll(view, { content: { crop: undefined } }),
  rows: (view) =>
    Object.values(opposites)
      .map((side) => opposites[side])
      .map((side) => {
        const facing = view.clips.map(({ clip }) => clip.content?.crop?.[opposites[side]] ?? 0)
        return sliderField(view.form, {
          label: cropLabels[side],
          value: shared(view, ({ clip }) => clip.content?.crop?.[side] ?? 0),
          set: (value) =>
            forEach(view, (mash, { clip }) =>
              changeClip(mash, clip.id, { content: { crop: { ...clip.content?.crop, [side]: value } } }),
            ),
          ...percent(0, Math.max(0, Math.floor(99 - 100 * Math.max(...facing) + 1e-6))),
        })
      }),
}

const noMask = { type: undefined, path: undefined, mediaId: undefined, src: undefined }

/** A box that does not change size takes the shape's proportions, keeping its height where the frame allows. */
function boxFor(mash: SettledMash, found: FoundClip, shape: Media): Container {
  const { width = 1, height = 1 } = found.clip.container ?? {}
  const bounds = pathBounds(shape.path ?? '')
  if (!bounds || Array.isArray(width) || Array.isArray(height)) return {}
  const wanted = (height * mash.height * bounds.width) / bounds.height / mash.width
  const excess = Math.max(1, wanted / Math.max(1, width))
  return { width: Number((wanted / excess).toFixed(4)), height: Number((height / excess).toFixed(4)) }
}

function setMask(view: View, type: 'shape' | 'image', id: string): Operation {
  const shape = view.library.find((media) => media.id === id && media.path)
  return withMedia(
    view,
    id,
    forEach(view, (mash, found) =>
      changeClip(mash, found.clip.id, {
        container: { ...noMask, ...(shape && boxFor(mash, found, shape)), type, mediaId: id },
        content: covering(found.clip),
      }),
    ),
  )
}

const shapesOf = ({ library }: View): Media[] =>
  library.filter(({ source, path }) => source === 'shape' && path)

function setType(view: View, type: string): Operation {
  const { phrase } = view.form.editor
  if (type === 'rect') return changeAll(view, { container: noMask })
  if (type === 'text')
    return forEach(view, (mash, { clip }) => {
      const { text = phrase('text'), size = 0.3, weight = 800 } = clip.container ?? {}
      return changeClip(mash, clip.id, {
        container: { ...noMask, type, text, size, weight },
        content: covering(clip),
      })
    })
  if (type === 'shape') {
    const shapes = shapesOf(view)
    const shape = shapes.find(({ id }) => id === 'shape-circle') ?? shapes[0]
    const ellipse = 'M0 1A1 1 0 0 1 2 1A1 1 0 0 1 0 1Z'
    return shape
      ? setMask(view, type, shape.id)
      : changeAll(view, { container: { ...noMask, type, path: ellipse } })
  }
  const [first] = filesOf(view, ['image'])
  if (first) return setMask(view, 'image', first[0])
  return () => {
    throw new InputError(phrase('needImage'))
  }
}

function shapeFields(view: View): unknown {
  const { form, library } = view
  const chosen = shared(view, ({ clip }) => (clip.container?.path ? undefined : clip.container?.mediaId))
  const pathOf = ({ clip: { container } }: FoundClip): string =>
    container?.path ?? library.find(({ id }) => id === container?.mediaId)?.path ?? ''
  return [
    form.row(
      ({ edit }) =>
        html`<div class="shapes">
          ${shapesOf(view).map(({ id, label = id, path = '' }) => {
            const { x, y, width, height } = pathBounds(path) ?? {}
            return html`<button
              type="button"
              title=${label}
              aria-label=${label}
              aria-pressed=${id === chosen}
              @click=${() => edit(setMask(view, 'shape', id))}
            >
              <svg viewBox="${x} ${y} ${width} ${height}" aria-hidden="true"><path d=${path} /></svg>
            </button>`
          })}
        </div>`,
    ),
    textField(form, {
      label: 'svgPath',
      value: shared(view, pathOf),
      set: (path) => changeAll(view, { container: { ...noMask, type: 'shape', path } }),
    }),
  ]
}

export const maskSection: Section = {
  title: 'mask',
  icon: 'maskSection',
  appliesTo: isVisual,
  opens: ({ clips }) => clips.some((found) => ['shape', 'image'].includes(typeOf(found))),
  rows(view) {
    const { form } = view
    const type = shared(view, typeOf)
    return [
      selectField(
        form,
        { label: 'maskType', value: type, set: (chosen) => setType(view, chosen) },
        phrased(form, ['rect', 'shape', 'text', 'image'], 'mask'),
      ),
      type === 'shape' ? shapeFields(view) : nothing,
      type === 'image'
        ? selectField(
            form,
            {
              label: 'maskImage',
              value: shared(view, ({ clip }) => fileOf(clip.container)),
              set: (id) => setMask(view, type, id),
            },
            filesOf(view, ['image']),
          )
        : nothing,
      type === 'rect'
        ? sliderField(form, {
            label: 'corners',
            value: shared(view, ({ clip }) => clip.container?.radius ?? 0),
            set: (radius) => changeAll(view, { container: { radius: radius || undefined } }),
            ...percent(0, 1000, [0, 50], 0.5),
          })
        : nothing,
    ]
  },
}
