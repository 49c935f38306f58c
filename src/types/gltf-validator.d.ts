declare module 'gltf-validator' {
  export interface ValidatorMessage {
    code: string;
    message: string;
    /** 0 is an error. */
    severity: number;
    pointer?: string;
  }

  export interface ValidatorReport {
    issues: { messages: ValidatorMessage[] };
  }

  export interface ValidatorOptions {
    maxIssues?: number;
    writeTimestamp?: boolean;
    ignoredIssues?: string[];
    externalResourceFunction?: (uri: string) => Promise<Uint8Array>;
  }

  export function validateBytes(bytes: Uint8Array, options?: ValidatorOptions): Promise<ValidatorReport>;
  export function validateString(json: string, options?: ValidatorOptions): Promise<ValidatorReport>;
}
