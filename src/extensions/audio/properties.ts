/** The parts of `MSFT_audio_emitter`: clips, emitters that play them, and animation events that start emitters. */
import {
  ExtensionProperty,
  PropertyType,
  RefList,
  RefSet,
  type Animation,
  type IProperty,
  type Node,
  type Nullable,
  type Root,
  type Scene,
} from '@gltf-transform/core';

export const MSFT_AUDIO_EMITTER = 'MSFT_audio_emitter';

abstract class AudioProperty<Attributes extends IProperty> extends ExtensionProperty<Attributes> {
  static override EXTENSION_NAME = MSFT_AUDIO_EMITTER;
  declare extensionName: typeof MSFT_AUDIO_EMITTER;
  declare propertyType: string;
  declare parentTypes: string[];

  protected identify(propertyType: string, ...parentTypes: string[]): void {
    Object.assign(this, { extensionName: MSFT_AUDIO_EMITTER, propertyType, parentTypes });
  }
}

interface ClipAttributes extends IProperty {
  data: Uint8Array | null;
  mimeType: string;
  uri: string;
}

/** A sound file. It is embedded when written; one without data is written as its URI. */
export class AudioClip extends AudioProperty<ClipAttributes> {
  protected init(): void {
    this.identify('AudioClip', 'AudioClipChoice');
  }

  protected override getDefaults(): Nullable<ClipAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { data: null, mimeType: 'audio/wav', uri: '' });
  }

  getData(): Uint8Array | null {
    return this.get('data');
  }

  setData(data: Uint8Array | null): this {
    return this.set('data', data);
  }

  getMimeType(): string {
    return this.get('mimeType');
  }

  setMimeType(mimeType: string): this {
    return this.set('mimeType', mimeType);
  }

  getURI(): string {
    return this.get('uri');
  }

  setURI(uri: string): this {
    return this.set('uri', uri);
  }
}

interface ChoiceAttributes extends IProperty {
  clip: AudioClip;
  weight: number | null;
}

/** One of the clips among which an emitter picks at random, by weight. */
export class AudioClipChoice extends AudioProperty<ChoiceAttributes> {
  protected init(): void {
    this.identify('AudioClipChoice', 'AudioEmitter');
  }

  protected override getDefaults(): Nullable<ChoiceAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { clip: null, weight: null });
  }

  getClip(): AudioClip | null {
    return this.getRef('clip');
  }

  setClip(clip: AudioClip | null): this {
    return this.setRef('clip', clip);
  }

  getWeight(): number | null {
    return this.get('weight');
  }

  setWeight(weight: number | null): this {
    return this.set('weight', weight);
  }
}

/** What is absent is left to the player. Distances are in metres, and angles in radians. */
export interface EmitterSettings {
  loop?: boolean;
  volume?: number;
  distanceModel?: 'linear' | 'inverse' | 'exponential';
  refDistance?: number;
  maxDistance?: number;
  rolloffFactor?: number;
  innerAngle?: number;
  outerAngle?: number;
}

/** The settings that need a position. An emitter of a scene has none, and may not have these. */
export const SPATIAL_SETTINGS = [
  'distanceModel',
  'refDistance',
  'maxDistance',
  'rolloffFactor',
  'innerAngle',
  'outerAngle',
] as const;

interface EmitterAttributes extends IProperty {
  settings: Record<string, unknown>;
  choices: RefList<AudioClipChoice>;
}

/** A source of sound. */
export class AudioEmitter extends AudioProperty<EmitterAttributes> {
  protected init(): void {
    this.identify('AudioEmitter', 'AudioEmitters', 'AudioEvent');
  }

  protected override getDefaults(): Nullable<EmitterAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { settings: {}, choices: new RefList<AudioClipChoice>() });
  }

  getSettings(): EmitterSettings {
    return { ...this.get('settings') };
  }

  setSettings(settings: EmitterSettings): this {
    return this.set('settings', { ...settings });
  }

  listChoices(): AudioClipChoice[] {
    return this.listRefs('choices');
  }

  addChoice(choice: AudioClipChoice): this {
    return this.addRef('choices', choice);
  }
}

interface EmittersAttributes extends IProperty {
  emitters: RefSet<AudioEmitter>;
}

/** The emitters of the node or scene that it is set on. On the root, those that only an app can play. */
export class AudioEmitters extends AudioProperty<EmittersAttributes> {
  protected init(): void {
    this.identify('AudioEmitters', PropertyType.NODE, PropertyType.SCENE, PropertyType.ROOT);
  }

  protected override getDefaults(): Nullable<EmittersAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { emitters: new RefSet<AudioEmitter>() });
  }

  listEmitters(): AudioEmitter[] {
    return this.listRefs('emitters');
  }

  addEmitter(emitter: AudioEmitter): this {
    return this.addRef('emitters', emitter);
  }

  removeEmitter(emitter: AudioEmitter): this {
    return this.removeRef('emitters', emitter);
  }
}

export type AudioAction = 'play' | 'pause' | 'stop';

interface EventAttributes extends IProperty {
  emitter: AudioEmitter;
  action: AudioAction;
  time: number;
  startOffset: number | null;
}

/** What an animation does to an emitter at a time. Times are in seconds. */
export class AudioEvent extends AudioProperty<EventAttributes> {
  protected init(): void {
    this.identify('AudioEvent', 'AudioEvents');
  }

  protected override getDefaults(): Nullable<EventAttributes> {
    const defaults = { emitter: null, action: 'play' as const, time: 0, startOffset: null };
    return Object.assign(super.getDefaults() as IProperty, defaults);
  }

  getEmitter(): AudioEmitter | null {
    return this.getRef('emitter');
  }

  setEmitter(emitter: AudioEmitter | null): this {
    return this.setRef('emitter', emitter);
  }

  getAction(): AudioAction {
    return this.get('action');
  }

  setAction(action: AudioAction): this {
    return this.set('action', action);
  }

  getTime(): number {
    return this.get('time');
  }

  setTime(time: number): this {
    return this.set('time', time);
  }

  /** Where in the clip playing starts. */
  getStartOffset(): number | null {
    return this.get('startOffset');
  }

  setStartOffset(startOffset: number | null): this {
    return this.set('startOffset', startOffset);
  }
}

interface EventsAttributes extends IProperty {
  events: RefList<AudioEvent>;
}

/** The events of the animation that it is set on. */
export class AudioEvents extends AudioProperty<EventsAttributes> {
  protected init(): void {
    this.identify('AudioEvents', PropertyType.ANIMATION);
  }

  protected override getDefaults(): Nullable<EventsAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { events: new RefList<AudioEvent>() });
  }

  listEvents(): AudioEvent[] {
    return this.listRefs('events');
  }

  addEvent(event: AudioEvent): this {
    return this.addRef('events', event);
  }
}

export function listEmitters(owner: Node | Scene | Root): AudioEmitter[] {
  return owner.getExtension<AudioEmitters>(MSFT_AUDIO_EMITTER)?.listEmitters() ?? [];
}

export function listAudioEvents(animation: Animation): AudioEvent[] {
  return animation.getExtension<AudioEvents>(MSFT_AUDIO_EMITTER)?.listEvents() ?? [];
}

/** Every emitter that something in the document holds, in an order that writing and reading again keeps. */
export function listAllEmitters(root: Root): AudioEmitter[] {
  const held = [root, ...root.listScenes(), ...root.listNodes()].flatMap(listEmitters);
  const played = root
    .listAnimations()
    .flatMap(listAudioEvents)
    .flatMap((event) => event.getEmitter() ?? []);
  return [...new Set([...held, ...played])];
}

export function listClips(emitters: AudioEmitter[]): AudioClip[] {
  return [...new Set(emitters.flatMap((emitter) => emitter.listChoices()).flatMap((choice) => choice.getClip() ?? []))];
}
