import { nothing } from 'lit'
import { setSpeed, setTiming } from '../../../lib/edit/change.ts'
import type { FoundClip } from '../../../lib/edit/clips.ts'
import { contentFacts, isTimed } from '../../../lib/edit/kind.ts'
import { setTransition } from '../../../lib/edit/transition.ts'
import { transitionDuration } from '../../../lib/mash/settle.ts'
import { toSeconds } from '../../../lib/mash/time.ts'
import type { SourceFacts, Transition } from '../../../lib/mash/types.ts'
import { defaults } from '../../../lib/mash/defaults.ts'
import { transitions } from '../../../lib/scene/transitions.ts'
import { clipName } from '../../timeline/describe.ts'
import { numberField, selectField, textField, type Field } from '../fields.ts'
import type { Form } from '../form.ts'
import { checkField, phrased, seconds, sliderField } from './controls.ts'
import { keyframed } from './keyframed.ts'
import { changeAll, forEach, shared, type Section, type View } from './view.ts'

function factsOf({ clip }: FoundClip, { editor: { store, sources } }: Form): SourceFacts | undefined {
  return contentFacts(store.mash, clip, (source) => sources.factsOf(source))
}

function runsInTime({ clip }: FoundClip, { editor: { store, sources } }: Form): boolean {
  return isTimed(store.mash, clip, (source) => sources.factsOf(source))
}

function flagField(view: View, key: 'loop' | 'muted', label: string): unknown {
  return checkField(view.form, {
    label,
    value: shared(view, ({ clip }) => clip.content?.[key] ?? false),
    set: (on) => changeAll(view, { content: { [key]: on || undefined } }),
  })
}

function secondsOf(view: View, key: 'trim' | 'fadeIn' | 'fadeOut', label: string = key): Field<number> {
  return {
    label,
    value: shared(view, ({ clip }) => clip.content?.[key] ?? 0),
    set: (value) => changeAll(view, { content: { [key]: value || undefined } }),
  }
}

const least = (values: number[]): number =>
  Math.floor(values.reduce((a, b) => Math.min(a, b), seconds.max) * 1000) / 1000

function sourceFields(view: View): unknown {
  const { form, clips } = view
  const frame = toSeconds(1, form.editor.store.mash.fps)
  const lastMoment = least(
    clips.map((found) => Math.max(0, (factsOf(found, form)?.duration ?? Infinity) - frame)),
  )
  return [
    numberField(form, { ...secondsOf(view, 'trim', 'sourceStart'), ...seconds, max: lastMoment }),
    sliderField(form, {
      label: 'speed',
      value: shared(view, ({ clip }) => clip.content?.speed ?? 1),
      set: (speed) => forEach(view, (mash, { clip }) => setSpeed(mash, clip.id, speed)),
      ...{ min: 0.01, max: 100, usual: [0.1, 4], step: 0.05, unit: '×' },
    }),
    flagField(view, 'loop', 'loop'),
  ]
}

export const timingSection: Section = {
  title: 'timing',
  icon: 'timingSection',
  appliesTo: () => true,
  rows(view) {
    const { form, clips } = view
    const timing = (key: 'start' | 'duration', label: string): Field<number> => ({
      label,
      value: shared(view, ({ clip }) => clip[key]),
      set: (value) => forEach(view, (mash, { clip }) => setTiming(mash, clip.id, { [key]: value })),
    })
    const timed = clips.filter((found) => runsInTime(found, form))
    return [
      clips.length === 1 ? numberField(form, { ...timing('start', 'clipStart'), ...seconds }) : nothing,
      numberField(form, { ...timing('duration', 'duration'), ...seconds, min: 0.001 }),
      timed.length ? sourceFields({ ...view, clips: timed }) : nothing,
    ]
  },
}

export function nameField(view: View): unknown {
  return textField(
    view.form,
    {
      label: 'name',
      value: shared(view, ({ clip }) => clip.label ?? ''),
      set: (label) => changeAll(view, { label: label || undefined }),
    },
    shared(view, ({ clip, track }) => clipName(view.form.editor, clip, track)),
  )
}

export const soundSection: Section = {
  title: 'sound',
  icon: 'soundSection',
  appliesTo: (found, form) => runsInTime(found, form) && factsOf(found, form)?.hasAudio !== false,
  reset: (view) => changeAll(view, { content: { gain: undefined, fadeIn: undefined, fadeOut: undefined } }),
  rows(view) {
    const max = least(view.clips.map(({ clip }) => clip.duration))
    const range = { ...seconds, max, usual: [0, Math.min(max, 10)] as const }
    return [
      keyframed(view, 'gain'),
      sliderField(view.form, { ...secondsOf(view, 'fadeIn'), ...range }),
      sliderField(view.form, { ...secondsOf(view, 'fadeOut'), ...range }),
      flagField(view, 'muted', 'mute'),
    ]
  },
}

export const transitionSection: Section = {
  title: 'transition',
  icon: 'transitionSection',
  appliesTo: ({ track }) => !track.captions,
  opens: ({ clips }) => clips.some(({ clip }) => clip.transition),
  rows(view) {
    const { form, clips } = view
    const set = (transition: Transition | undefined): ReturnType<typeof forEach> =>
      forEach(view, (mash, { clip }) => setTransition(mash, clip.id, transition))
    return [
      selectField(
        form,
        {
          label: 'transitionType',
          value: shared(view, ({ clip: { transition } }) =>
            transition ? (transition.type ?? defaults.transition.type) : 'none',
          ),
          set: (type) => set(type === 'none' ? undefined : ({ type } as Transition)),
        },
        phrased(form, ['none', ...Object.keys(transitions)]),
      ),
      clips.every(({ clip }) => clip.transition)
        ? sliderField(form, {
            label: 'transitionLength',
            value: shared(view, ({ clip }) => transitionDuration(clip)),
            set: (duration) => set({ duration }),
            ...{ ...seconds, min: 0.001, usual: [0.1, 3] },
          })
        : nothing,
    ]
  },
}
