const { hostRace } = require('../hostRace');

module.exports = hostRace('rspack', { rounds: 9, target: 1.35 });
