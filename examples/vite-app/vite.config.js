import stepsmith from 'stepsmith/vite';

export default { plugins: [stepsmith()] };
