export { InputError } from '../lib/errors.ts'
export { render, type OutputRequest, type RenderOptions } from './rendering/render.ts'
export type { RenderedOutput, RenderProgress, RenderResult } from './rendering/types.ts'
