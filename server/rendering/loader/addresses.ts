import { lookup } from 'node:dns'
import type { LookupFunction } from 'node:net'
import ipaddr from 'ipaddr.js'

/** Whether an IP address belongs to the open Internet, and not to this machine, its network or a special use. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false
  const address = ipaddr.process(text)
  const bytes = address.toByteArray()
  // On a network with IPv6 alone, every IPv4 site is reached through this prefix.
  if (address.range() === 'rfc6052') return isPublicAddress(bytes.slice(12).join('.'))
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || bytes[0]! >> 5 === 1)
}

export class RefusedAddress extends Error {}

/** Judges the very addresses that the socket will use, so a name cannot change its meaning in between. */
export function guardedLookup(allows: (address: string) => boolean): LookupFunction {
  return (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return done(error, '')
      const allowed = found.filter(({ address }) => allows(address))
      if (!allowed[0]) done(new RefusedAddress(), '')
      else if (options.all) done(null, allowed)
      else done(null, allowed[0].address, allowed[0].family)
    })
}
