import "../styles/manual.css";
