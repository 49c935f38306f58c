/** The nodes that fitting must leave as nodes, with their names, extras and meshes. */
import type { Document, Node } from '@gltf-transform/core';

import { listEmitters } from '../../../extensions/index.js';
import { listLevelNodes } from '../../../scene/levels.js';
import { matchName } from '../../../scene/match-name.js';
import type { Finding, StageOptions } from '../../../support/findings.js';
import { counted } from '../../../support/text.js';
import { listArrivalNodes, type Arrive } from '../../place/arrival-nodes.js';

export type NodeTest = (node: Node) => boolean;

export interface KeepOptions extends StageOptions {
  /** Names or globs of nodes that must not be flattened. */
  keep?: string[];
  /** What `place` will be given, so that the node which it names is still there. */
  arrive?: Arrive;
}

export interface KeptNodes {
  /** Those that `keep` or `arrive` names, and those that make a sound. Each stays a node, with its mesh. */
  isKept: NodeTest;
  /** Those that `keep` names. They keep their own materials too, since a program may mean to change them. */
  isNamed: NodeTest;
}

/** The tests go by what a node holds, and so also know its copies in lower levels. A pattern that matches nothing is reported. */
export function chooseKeptNodes(document: Document, { keep = [], arrive, onFinding }: KeepOptions): KeptNodes {
  const drawn = listLevelNodes(document).flat();
  const tests = keep.map(matchName);
  for (const pattern of keep.filter((_, at) => !drawn.some(tests[at]))) {
    const other = drawn.find((node) => node.getName().toLowerCase() === pattern.toLowerCase());
    onFinding?.({
      code: 'KEEP_UNMATCHED',
      severity: 'warning',
      message: `-keep "${pattern}" matches no node of the scene`,
      remedy: other ? `did you mean "${other.getName()}"?` : "give a node's name or a glob, with its capitals",
    });
  }
  const arrivals = listArrivalNodes(document, arrive);
  const cameras = new Set(arrivals.map((node) => node.getCamera()));
  const names = arrivals.map((node) => node.getName());
  const isArrival: NodeTest = (node) =>
    node.getCamera() ? cameras.has(node.getCamera()) : arrive !== 'auto' && names.includes(node.getName());
  const isNamed: NodeTest = (node) => tests.some((test) => test(node));
  return { isNamed, isKept: (node) => listEmitters(node).length > 0 || isArrival(node) || isNamed(node) };
}

/** Gives the true cause and remedy of a limit on nodes or submeshes that was missed with nodes kept. */
export function blameKeptNodes(unmet: Finding, document: Document, { keep = [] }: KeepOptions): Finding {
  if (unmet.code !== 'FIT_NODES_UNMET' && unmet.code !== 'FIT_SUBMESHES_UNMET') return unmet;
  const tests = keep.map(matchName);
  const nodes = listLevelNodes(document)[0].filter((node) => unmet.code === 'FIT_NODES_UNMET' || node.getMesh());
  const named = nodes.filter((node) => tests.some((test) => test(node))).length;
  const sounding = nodes.filter((node) => listEmitters(node).length > 0).length;
  // Without them it would still be over.
  if (unmet.code === 'FIT_NODES_UNMET' ? unmet.value! - named - sounding > unmet.limit! : named + sounding === 0)
    return unmet;
  const [why, remedy] =
    named >= sounding
      ? [`-keep spares ${counted(named, 'node')}`, 'name fewer nodes with -keep']
      : [`${counted(sounding, 'node')} each carry a sound`, 'put the sounds on fewer nodes'];
  return { ...unmet, message: `${unmet.message.split(': ')[0]}: ${why}`, remedy };
}
