const { hostRace } = require('../hostRace');

module.exports = hostRace('rollup', { rounds: 7, target: 1.1 });
