const { hostRace } = require('../hostRace');

module.exports = hostRace('esbuild', { rounds: 9, target: 1.6 });
