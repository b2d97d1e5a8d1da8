export const TOPIC_PREFIX = "topic:";

export const clientStream = (id: string): string => `client:${id}`;
export const userStream = (id: string): string => `user:${id}`;
export const topicStream = (name: string): string => TOPIC_PREFIX + name;
export const collectionStream = (name: string): string => `rows:${name}`;
