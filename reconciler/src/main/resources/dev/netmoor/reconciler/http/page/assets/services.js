// Renders the services, with their healthy and unhealthy members.
import { byId, fill, html } from './dom.js';
import { badge, firstOf, linkTo, table } from './parts.js';

const MOST_LISTED = 6;

export function showServices(services) {
  byId('services').hidden = services.length === 0;
  fill(byId('service-list'), table(['Service', 'Healthy', 'Members', 'Balanced at'], services.map((service) => {
    const unhealthy = service.members.filter((member) => member.health !== 'healthy');
    return [
      service.project === null ? service.name : `${service.name}.${service.project}`,
      `${service.members.length - unhealthy.length} of ${service.members.length}`,
      firstOf([...new Set([...unhealthy, ...service.members])].map((member) =>
        [`${member.number} `, linkTo(member.container), ' ', unhealthy.includes(member) && badge(member.health)]), MOST_LISTED),
      firstOf(service.fronts.map((front) => html('code', {}, front)), MOST_LISTED),
    ];
  })));
}
