const { hostRace } = require('../hostRace');

module.exports = hostRace('esbuild', { rounds: 9 });
