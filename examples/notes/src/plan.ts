const plan = { name: 'Free', limit: 5 };
/// #if PRO
Object.assign(plan, { name: 'Pro', limit: Infinity });
/// #endif

export const canAdd = (count: number): boolean => count < plan.limit;

export const describePlan = (count: number): string =>
  `${plan.name} plan: ${count} of ${Number.isFinite(plan.limit) ? plan.limit : 'unlimited'} notes`;
