declare module "ioredis-mock" {
  const InMemoryRedis: typeof import("ioredis").Redis;
  export default InMemoryRedis;
}
