import { getEnvironmentData, type Serializable, setEnvironmentData } from "node:worker_threads";

/** A value that the first thread to ask makes, and that every thread started from it afterwards receives. */
export function inherited<T extends Serializable>(key: string, make: () => T): T {
  const value = (getEnvironmentData(key) as T | undefined) ?? make();
  setEnvironmentData(key, value);
  return value;
}
