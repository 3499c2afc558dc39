// Written out one by one, because bundlers copy a folder's files only when they see this very pattern.
const folders: Record<string, (name: string) => URL> = {
  json: (name) => new URL(`./json/${name}`, import.meta.url),
  svg: (name) => new URL(`./svg/${name}`, import.meta.url),
  fonts: (name) => new URL(`./fonts/${name}`, import.meta.url),
}

/** Resolves a URL against `@mashermedia/`, the folder that holds `client/` and `lib/`. */
export function assetUrl(path: string): string {
  const relative = path.replace(/^@mashermedia\//, './')
  const [, folder = '', name = ''] = /^(?:\.\/)?client\/(json|svg|fonts)\/([^/]+)$/.exec(relative) ?? []
  // Vite's development server moves a package's modules into its cache, and leaves the other files behind.
  const home = import.meta.url.replace(/\/\.vite\/deps\/.*/, '/@mashermedia/client/')
  try {
    const copied = home === import.meta.url ? folders[folder]?.(name) : undefined
    return (copied ?? new URL(relative, new URL('..', home))).href
  } catch {
    // What is no URL at all is left for the request to refuse by name.
    return path
  }
}
