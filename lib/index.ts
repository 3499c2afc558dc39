export type { CommandOutput, OutputFormat, OutputType } from './api/outputs.ts'
export { InputError } from './errors.ts'
export { defaultLimits, type Limits } from './mash/limits.ts'
export type {
  Clip,
  Container,
  Content,
  Effect,
  Mash,
  Media,
  Resource,
  SourceFacts,
  Track,
  Transition,
} from './mash/types.ts'
export { validateMash } from './mash/validate.ts'
export type { Animatable, Easing, Keyframe } from './scene/animate.ts'
