/** Which viewers load a file, from the extensions that it requires. */

/** It loads as it comes; or not at all, as far as its makers say; or once it has been given `setup`. */
type Support = boolean | { setup: string };

const VIEWERS = [
  'model-viewer',
  'Scene Viewer',
  'three.js',
  'Babylon.js',
  'Godot',
  'Unity',
  'Unreal',
  'Blender',
] as const;
type Viewer = (typeof VIEWERS)[number];

interface Row {
  /** For an extension that changes how data is stored. */
  decoder?: string;
  /** The viewers that do not simply load it. */
  except: Partial<Record<Viewer, Support>>;
}

/** From each viewer's documentation or source. Unity's importer is glTFast. */
const TABLE: Record<string, Row | undefined> = {
  EXT_meshopt_compression: {
    decoder: 'meshopt',
    except: {
      'model-viewer': { setup: 'ModelViewerElement.meshoptDecoderLocation' },
      'Scene Viewer': false,
      'three.js': { setup: 'setMeshoptDecoder' },
      Godot: false,
      Unity: { setup: 'the meshopt package' },
      Unreal: false,
      Blender: false,
    },
  },
  KHR_draco_mesh_compression: {
    decoder: 'Draco',
    except: {
      'Scene Viewer': false,
      'three.js': { setup: 'setDRACOLoader' },
      Godot: false,
      Unity: { setup: 'the Draco package' },
    },
  },
  EXT_texture_webp: {
    decoder: 'WebP',
    except: { 'Scene Viewer': false, Unity: { setup: 'a WebP add-on' }, Unreal: false },
  },
  KHR_texture_basisu: {
    decoder: 'KTX2',
    except: {
      'Scene Viewer': false,
      'three.js': { setup: 'setKTX2Loader' },
      Unity: { setup: 'the KTX package' },
      Unreal: false,
      Blender: false,
    },
  },
  KHR_mesh_quantization: { except: { 'Scene Viewer': false, Godot: false } },
  KHR_texture_transform: { except: {} },
  KHR_materials_unlit: { except: {} },
};

export interface ViewerSupport {
  name: string;
  /** `setup`: once it has what that field names. `unknown`: the file requires an extension that we have no facts on. */
  loads: 'yes' | 'setup' | 'no' | 'unknown';
  setup?: string[];
}

/** What a file asks of a viewer. */
export interface Needs {
  /** Those that it requires. */
  extensions: string[];
  /** `meshopt`, `Draco`, `WebP` and `KTX2`. */
  decoders: string[];
  viewers: ViewerSupport[];
}

export function describeNeeds(extensions: string[] = []): Needs {
  const rows = extensions.map((name) => (Object.hasOwn(TABLE, name) ? TABLE[name] : undefined));
  const viewers = VIEWERS.map((name): ViewerSupport => {
    const cells = rows.map((row) => row && (row.except[name] ?? true));
    if (cells.includes(false)) return { name, loads: 'no' };
    const setup = cells.flatMap((cell) => (typeof cell === 'object' ? cell.setup : []));
    const loads = cells.includes(undefined) ? 'unknown' : setup.length > 0 ? 'setup' : 'yes';
    return { name, loads, ...(setup.length > 0 && { setup }) };
  });
  return { extensions, decoders: rows.flatMap((row) => row?.decoder ?? []), viewers };
}

/** The extensions that a file requires beside those of its decoders. */
export const listOtherExtensions = ({ extensions }: Needs): string[] =>
  extensions.filter((name) => !TABLE[name]?.decoder);
