// Folds the outside's names and addresses, of which there may be thousands, into a few nodes.
import { counted } from './parts.js';

const MOST_NAMES = 12;
const MOST_OF_A_KIND = 2;
const PRIVATE = /^(10\.|127\.|169\.254\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.|f[cd]\w\w:|fe80:)/;

/** Returns a function that gives the key and the label of the node for an outside end on this side of the flows. */
export function foldOutside(flows, side) {
  // The oldest names keep their own nodes, so that a new name displaces none.
  const ends = flows.filter((flow) => flow[side].type === 'outside')
    .sort((one, other) => Date.parse(one.firstSeen) - Date.parse(other.firstSeen))
    .map((flow) => flow[side]);
  const names = foldNames([...new Set(ends.filter(hasName).map((end) => end.name))]);
  const addresses = foldAddresses(ends.filter((end) => !hasName(end)));
  return (end) => (hasName(end) ? names.get(end.name) : addresses.get(addressOf(end)));
}

/** Beyond its limit of peers, the daemon reports one end for several addresses, and names it @internet or @private. */
const hasName = (end) => end.name !== null && !end.several;

const addressOf = (end) => (end.several ? end.name : end.address);

const kindOf = (end) => ((end.several ? end.name === '@private' : PRIVATE.test(end.address)) ? 'private' : 'public');

function foldNames(names) {
  const nodes = new Map();
  for (const [domain, siblings] of Map.groupBy(names, domainOf)) {
    const folded = siblings.length > MOST_OF_A_KIND && { key: `name ${domain} *`, label: `*.${domain} (${siblings.length})`, folded: true };
    siblings.forEach((name) => nodes.set(name, folded || { key: `name ${name}`, label: name, folded: false }));
  }
  const keys = [...new Set(names.map((name) => nodes.get(name).key))];
  if (keys.length > MOST_NAMES + 1) {
    const kept = new Set(keys.slice(0, MOST_NAMES));
    const rest = names.filter((name) => !kept.has(nodes.get(name).key));
    const others = { key: 'other names', label: counted(rest.length, 'more name'), folded: true };
    rest.forEach((name) => nodes.set(name, others));
  }
  return nodes;
}

/** Returns the name without its first label, unless only a top-level domain would remain. */
const domainOf = (name) => (name.split('.').length > 2 ? name.slice(name.indexOf('.') + 1) : name);

function foldAddresses(ends) {
  const nodes = new Map();
  for (const [kind, ofKind] of Map.groupBy(ends, kindOf)) {
    const addresses = new Set(ofKind.map(addressOf));
    const count = ofKind.some((end) => end.several) ? 'many' : addresses.size;
    const folded = (count === 'many' || count > MOST_OF_A_KIND)
      && { key: `${kind} addresses`, label: `${count.toLocaleString('en')} ${kind} addresses`, folded: true };
    addresses.forEach((address) => nodes.set(address, folded || { key: `${kind} ${address}`, label: address, folded: false }));
  }
  return nodes;
}
