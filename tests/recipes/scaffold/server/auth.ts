export function authenticate(request: Request): { id: string } | null {
  const id = /user=(\w+)/.exec(request.headers.get("cookie") ?? "")?.[1];
  return id ? { id } : null;
}
