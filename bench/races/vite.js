const { hostRace } = require('../hostRace');

module.exports = hostRace('vite', { rounds: 9, target: 1.25 });
