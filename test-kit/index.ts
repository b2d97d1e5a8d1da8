export type { SimulationOptions, SimulationReport, Turn } from "./simulate.ts";
export { simulate } from "./simulate.ts";
export type { Dice } from "./simulation/dice.ts";
export type { TestApp, TestBus, TestBusOptions } from "./test-bus.ts";
export { createTestBus } from "./test-bus.ts";
export type { TestDevice } from "./test-device.ts";
