import { total } from './checkout.js';
import { formatPrice } from './money.js';

document.title = 'SHOP_NAME';
document.body.textContent = `SHOP_NAME: 10 seats cost ${formatPrice(total(10))}`;
