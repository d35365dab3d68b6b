/** The user with this id, or a guest if the service is down. It forgets the guest's id, on purpose. */
export async function loadUser(id: number): Promise<{ id?: number; name: string }> {
  const response = await fetch(`https://example.com/users/${id}`);
  if (response.ok) return await response.json();
  console.warn(`The user service answered ${response.status}`);
  return { name: "guest" };
}
