import {
  BufferUtils,
  Extension,
  PropertyType,
  type GLTF,
  type Node,
  type Property,
  type ReaderContext,
  type Scene,
  type WriterContext,
} from '@gltf-transform/core';
import { BytesInterner } from '../support/equal-bytes.js';
import {
  audioDefOf,
  emitterIndicesOf,
  eventDefsOf,
  type AudioDef,
  type ClipDef,
  type EmitterDef,
  type EventDef,
} from './audio/defs.js';
import {
  AudioClip,
  AudioClipChoice,
  AudioEmitter,
  AudioEmitters,
  AudioEvent,
  AudioEvents,
  listAllEmitters,
  listAudioEvents,
  listClips,
  listEmitters,
  MSFT_AUDIO_EMITTER,
  SPATIAL_SETTINGS,
} from './audio/properties.js';

const SETTINGS: string[] = ['loop', 'volume', ...SPATIAL_SETTINGS];

/**
 * `MSFT_audio_emitter`: sounds on nodes and scenes, and animation events that play them.
 *
 * ```ts
 * const audio = document.createExtension(MSFTAudioEmitter);
 * const choice = audio.createChoice().setClip(audio.createClip().setData(wav));
 * const emitter = audio.createEmitter().addChoice(choice).setSettings({ loop: true });
 * node.setExtension('MSFT_audio_emitter', audio.createEmitters().addEmitter(emitter));
 * ```
 */
export class MSFTAudioEmitter extends Extension {
  static override readonly EXTENSION_NAME = MSFT_AUDIO_EMITTER;
  override readonly extensionName = MSFT_AUDIO_EMITTER;
  override readonly prewriteTypes = [PropertyType.BUFFER];

  createClip(): AudioClip {
    return new AudioClip(this.document.getGraph());
  }

  createChoice(): AudioClipChoice {
    return new AudioClipChoice(this.document.getGraph());
  }

  createEmitter(): AudioEmitter {
    return new AudioEmitter(this.document.getGraph());
  }

  createEmitters(): AudioEmitters {
    return new AudioEmitters(this.document.getGraph());
  }

  createEvent(): AudioEvent {
    return new AudioEvent(this.document.getGraph());
  }

  createEvents(): AudioEvents {
    return new AudioEvents(this.document.getGraph());
  }

  read(context: ReaderContext): this {
    const { json } = context.jsonDoc;
    const clips = (audioDefOf(json).clips ?? []).map((def) => this.readClip(def, context));
    const emitters = (audioDefOf(json).emitters ?? []).map((def) => this.readEmitter(def, clips));
    const hold = (held: AudioEmitter[]): AudioEmitters | null =>
      held.length > 0 ? held.reduce((list, emitter) => list.addEmitter(emitter), this.createEmitters()) : null;
    const readOwners = (defs: GLTF.IProperty[] = [], owners: (Node | Scene)[]): void =>
      defs.forEach((def, at) => {
        const held = emitterIndicesOf(def).map((index) => pick(emitters, index, 'emitter'));
        owners[at].setExtension(MSFT_AUDIO_EMITTER, hold(held));
      });
    readOwners(json.nodes, context.nodes);
    readOwners(json.scenes, context.scenes);

    json.animations?.forEach((def, at) => {
      if (eventDefsOf(def).length === 0) return;
      const events = this.createEvents();
      for (const event of eventDefsOf(def)) events.addEvent(this.readEvent(event, emitters));
      context.animations[at].setExtension(MSFT_AUDIO_EMITTER, events);
    });

    const root = this.document.getRoot();
    const held = new Set(listAllEmitters(root));
    root.setExtension(MSFT_AUDIO_EMITTER, hold(emitters.filter((emitter) => !held.has(emitter))));
    return this;
  }

  override prewrite(context: WriterContext): this {
    const root = this.document.getRoot();
    const interner = new BytesInterner<Uint8Array>();
    const embedded = new Map<AudioClip, Uint8Array>();
    for (const clip of listClips(listAllEmitters(root)))
      if (clip.getData()) embedded.set(clip, interner.intern(clip.getData()!));
    context.extensionData[MSFT_AUDIO_EMITTER] = embedded;
    if (embedded.size === 0) return this;
    const buffer = root.listBuffers()[0] ?? this.document.createBuffer();
    const views = [...(context.otherBufferViews.get(buffer) ?? []), ...new Set(embedded.values())];
    context.otherBufferViews.set(buffer, views as Uint8Array<ArrayBuffer>[]);
    return this;
  }

  write(context: WriterContext): this {
    const { json } = context.jsonDoc;
    const emitters = listAllEmitters(this.document.getRoot());
    const clips = listClips(emitters);
    const indices = new Map<Property | null, number>(
      [emitters, clips].flatMap((all) => all.map((one, at) => [one, at] as const)),
    );
    const set = (def: GLTF.IProperty, value: object): void => {
      (def.extensions ??= {})[MSFT_AUDIO_EMITTER] = value;
    };
    if (emitters.length === 0) {
      json.extensionsUsed = json.extensionsUsed?.filter((name) => name !== MSFT_AUDIO_EMITTER);
      json.extensionsRequired = json.extensionsRequired?.filter((name) => name !== MSFT_AUDIO_EMITTER);
      return this;
    }

    const embedded = context.extensionData[MSFT_AUDIO_EMITTER] as Map<AudioClip, Uint8Array<ArrayBuffer>>;
    set(json, {
      clips: clips.map((clip) => ({
        ...context.createPropertyDef(clip),
        ...(embedded.has(clip)
          ? { bufferView: context.otherBufferViewsIndexMap.get(embedded.get(clip)!), mimeType: clip.getMimeType() }
          : { uri: clip.getURI() }),
      })),
      emitters: emitters.map((emitter) => ({
        ...context.createPropertyDef(emitter),
        ...emitter.getSettings(),
        clips: emitter
          .listChoices()
          .filter((choice) => choice.getClip())
          .map((choice) => ({ clip: indices.get(choice.getClip())!, weight: choice.getWeight() ?? undefined })),
      })),
    } satisfies AudioDef);

    const writeOwners = (defs: GLTF.IProperty[] = [], owners: Map<Node | Scene, number>): void => {
      for (const [owner, at] of owners) {
        const held = listEmitters(owner).map((emitter) => indices.get(emitter));
        if (held.length > 0) set(defs[at], { emitters: held });
      }
    };
    writeOwners(json.nodes, context.nodeIndexMap);
    writeOwners(json.scenes, context.sceneIndexMap);

    for (const [animation, at] of context.animationIndexMap) {
      const events = listAudioEvents(animation)
        .filter((event) => event.getEmitter())
        .map((event): EventDef => ({
          ...context.createPropertyDef(event),
          action: event.getAction(),
          emitter: indices.get(event.getEmitter())!,
          time: event.getTime(),
          startOffset: event.getStartOffset() ?? undefined,
        }));
      if (events.length > 0) set(json.animations![at], { events });
    }
    return this;
  }

  /** glTF-Transform fetches no file for an extension, so a clip in a file of its own may be left with only its URI. */
  private readClip(def: ClipDef, { bufferViews, jsonDoc }: ReaderContext): AudioClip {
    const clip = named(this.createClip(), def);
    if (def.mimeType) clip.setMimeType(def.mimeType);
    if (def.bufferView !== undefined) return clip.setData(pick(bufferViews, def.bufferView, 'buffer view'));
    const { uri = '' } = def;
    if (uri.startsWith('data:')) return clip.setData(BufferUtils.createBufferFromDataURI(uri));
    return Object.hasOwn(jsonDoc.resources, uri) ? clip.setData(jsonDoc.resources[uri]) : clip.setURI(uri);
  }

  private readEmitter(def: EmitterDef, clips: AudioClip[]): AudioEmitter {
    const emitter = named(this.createEmitter(), def);
    for (const { clip, weight = null } of def.clips)
      emitter.addChoice(
        this.createChoice()
          .setClip(pick(clips, clip, 'clip'))
          .setWeight(weight),
      );
    return emitter.setSettings(Object.fromEntries(Object.entries(def).filter(([key]) => SETTINGS.includes(key))));
  }

  private readEvent(def: EventDef, emitters: AudioEmitter[]): AudioEvent {
    return named(this.createEvent(), def)
      .setEmitter(pick(emitters, def.emitter, 'emitter'))
      .setAction(def.action)
      .setTime(def.time)
      .setStartOffset(def.startOffset ?? null);
  }
}

function named<Kind extends Property>(property: Kind, { name = '', extras = {} }: GLTF.IChildRootProperty): Kind {
  return property.setName(name).setExtras(extras);
}

function pick<Item>(items: Item[], index: number, kind: string): Item {
  if (!items[index]) throw new Error(`${MSFT_AUDIO_EMITTER} names ${kind} ${index}, which does not exist`);
  return items[index];
}
